// Each step adds a thin slab of the pulse, with the rate of change that a forward wave has:
//     da/dt = -(da/dz + i kr^2 a / 2 omega) / (1 - beta).
// So it makes no backward wave, and nothing on the fast branch. The slab is smooth, as the shortest waves of
// the centred difference would stand still.
#include "common/step/envelope_antenna.h"

#include <math.h>
#include <stdlib.h>

#include "common/step/envelope_operator.h"
#include "kernels/base/memory.h"

// The slab is as thick as the wave moves in a step, and a is E / omega.
static double envelope_drive(const State *state, const Solver *solver, double omega, double kr)
{
    const double shortest = 2.2;
    const Grid *grid = &state->grid;
    double kz = sqrt(omega * omega - kr * kr);
    double phase = (kz - grid->beta * omega - (1 - grid->beta) * state_carrier(state)) * grid->dz;
    double thickness = grid->dt * kz / (omega - grid->beta * kz);
    return fabs(phase) < shortest ? thickness / (omega * stencil_response(&solver->axial.lowpass, phase)) : 0;
}

Sheet envelope_sheet_create(const State *state, const Solver *solver, int laser)
{
    return sheet_create(state, solver, laser, envelope_drive, &solver->axial.lowpass);
}

static void set_term(FieldArray parts[2], int row, int term, double complex value)
{
    field_row(&parts[0], 0, row)[term] = (real)creal(value);
    field_row(&parts[1], 0, row)[term] = (real)cimag(value);
}

void emit_envelope(State *state, const Sheet *sheet)
{
    const Grid *grid = &state->grid;
    double complex *a = allocate(2 * (size_t)grid->rows, sizeof *a), *bent = a + grid->rows;
    sheet_profile(state, sheet, sheet->harmonics, 1, 0, 0, a);
    sheet_profile(state, sheet, sheet->harmonics, 1, 2, 1, bent);
    double size = sheet->laser->circular ? M_SQRT1_2 : 1; // an envelope's a is that of each component
    double complex no_carrier =
                       size * cexp(-I * state_carrier(state) * (sheet->z - sheet_time(state, sheet, 1))),
                   to_rate = -no_carrier / (1 - grid->beta);
    FieldArray terms[ENVELOPE_COUNT];
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        terms[p] = field_create(1, grid->rows, SHEET_TERMS);
    for (int k = 0; k < grid->rows; k++) {
        set_term(&terms[ENVELOPE_A], k, OF_DELTA, no_carrier * a[k]);
        set_term(&terms[ENVELOPE_RATE], k, OF_DELTA, to_rate * I * bent[k] / 2);
        set_term(&terms[ENVELOPE_RATE], k, OF_SLOPE,
                 to_rate * direction_sign(sheet->laser->direction) * a[k]);
    }
    for (int p = 0; p < ENVELOPE_COUNT; p++) {
        sheet_add(state, sheet, 1, &terms[p], Q_ENVELOPE + p);
        exchange_guard_cells(state_field(state, Q_ENVELOPE + p), grid->periodic);
        field_free(&terms[p]);
    }
    free(a);
}
