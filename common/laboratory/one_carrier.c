#include "common/laboratory/one_carrier.h"

#include <complex.h>
#include <math.h>

#include "common/step/carrier.h"
#include "kernels/base/memory.h"

void note_brightest(const LabPiece *piece, void *brightest)
{
    Brightest *so_far = brightest;
    if (piece->label.kind == PIECE_OF_FIELDS && piece->label.count > 0 &&
        fabs(*piece->values) > so_far->strength)
        *so_far = (Brightest){fabs(*piece->values), piece->label.species};
}

// As in move_carrier().
double *on_carrier_of(const State *lab, const LabPiece *plane, double z)
{
    size_t count = (size_t)plane->label.count, rows = (size_t)lab->grid.rows;
    double *values = memcpy(allocate_untouched(count, sizeof *values), plane->values, count * sizeof *values);
    double change = lab->carrier_shift - (double)plane->label.species * carrier_notch(&lab->grid);
    double complex turn = cexp(-I * change * (z - clock_time(&lab->clock)));
    for (size_t k = 0; k < rows && state_field(lab, Q_ENVELOPE); k++) {
        double *a = values + ENVELOPE_A * rows + k, *rate = values + ENVELOPE_RATE * rows + k;
        double complex turned = turn * (a[0] + I * a[rows]),
                       turned_rate = turn * (rate[0] + I * rate[rows]) + I * change * turned;
        a[0] = creal(turned);
        a[rows] = cimag(turned);
        rate[0] = creal(turned_rate);
        rate[rows] = cimag(turned_rate);
    }
    return values;
}
