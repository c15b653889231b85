#include "common/diagnostics/wake_filter.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include <fftw3.h>

#include "common/state/split.h"
#include "kernels/base/memory.h"

static double lowest_wavenumber_of_light(const Deck *deck)
{
    double lowest = INFINITY;
    for (const LaserSettings *laser = deck->lasers; laser < deck->lasers + deck->laser_count; laser++)
        if (laser->model == MODEL_FIELD)
            lowest = fmin(lowest, laser_wavenumber(laser) / 3);
    return lowest;
}

// Of each row, it keeps the harmonics from `first` on.
static void drop_long_waves(FieldArray *whole, double first)
{
    int n = whole->columns;
    double *signal = allocate((size_t)n, sizeof *signal);
    double complex *spectrum = allocate((size_t)n / 2 + 1, sizeof *spectrum);
    fftw_plan forward = fftw_plan_dft_r2c_1d(n, signal, spectrum, FFTW_ESTIMATE);
    fftw_plan backward = fftw_plan_dft_c2r_1d(n, spectrum, signal, FFTW_ESTIMATE);
    for (int row = 0; row < whole->rows; row++) {
        real *values = field_row(whole, 0, row);
        for (int i = 0; i < n; i++)
            signal[i] = values[i];
        fftw_execute(forward);
        for (int q = 0; q <= n / 2 && q < first; q++)
            spectrum[q] = 0;
        fftw_execute(backward);
        for (int i = 0; i < n; i++)
            values[i] = (real)(signal[i] / n);
    }
    fftw_destroy_plan(forward);
    fftw_destroy_plan(backward);
    free(signal);
    free(spectrum);
}

FieldArray without_wake(const State *state, const FieldArray *field)
{
    const Grid *grid = &state->grid;
    FieldArray light = field_create_on(field->device, field->slots, field->rows, field->columns);
    for (int slot = 0; slot < field->slots; slot++) {
        FieldArray from = field_slot(field, slot), to = field_slot(&light, slot);
        FieldArray whole = global_rows(grid, &from, field->rows);
        drop_long_waves(&whole,
                        lowest_wavenumber_of_light(state->deck) * whole.columns * grid->dz / (2 * M_PI));
        real *packed = allocate_untouched(packed_count(&whole, field->columns), sizeof *packed);
        field_pack(&whole, grid->first_column, field->columns, packed);
        field_unpack(&to, 0, field->columns, packed);
        free(packed);
        field_free(&whole);
    }
    return light;
}
