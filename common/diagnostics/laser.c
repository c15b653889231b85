#include "common/diagnostics/laser.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include <fftw3.h>

#include "common/diagnostics/derived.h"
#include "common/diagnostics/light.h"
#include "common/grid/differences.h"
#include "common/grid/split.h"
#include "kernels/base/memory.h"

enum { AXIS_ROWS = 4 }; // how many rows the value on the axis comes from

// Overwrites row 0 with the values on the axis. Ex, Ey and the envelope are even in r: polynomials in r^2.
static void move_to_axis(const Grid *grid, Planes parts[2])
{
    int count = smaller(grid->nr, AXIS_ROWS);
    double squares[AXIS_ROWS] = {0};
    for (int row = 0; row < count; row++)
        squares[row] = grid->r[row] * grid->r[row];
    for (int row = 0; row < count; row++) {
        double weight = lagrange_basis(squares, count, row, 0);
        for (int p = 0; p < 2; p++) {
            real *axis = planes_row(&parts[p], 0, 0);
            for (int i = 0; i < parts[p].columns; i++)
                axis[i] = (real)((row ? axis[i] : 0) + weight * planes_row(&parts[p], 0, row)[i]);
        }
    }
}

// The analytic signal has the same real part and no negative wavenumbers.
static void make_analytic(fftw_plan forward, fftw_plan backward, const real *values, int n,
                          double complex *signal)
{
    for (int i = 0; i < n; i++)
        signal[i] = values[i];
    fftw_execute_dft(forward, signal, signal);
    for (int k = 0; k < n; k++) {
        double gain = k == 0 || 2 * k == n ? 1 : 2 * k < n ? 2 : 0;
        signal[k] *= gain / n;
    }
    fftw_execute_dft(backward, signal, signal);
}

static void take_field_amplitude(const Planes parts[2], double wavenumber, Planes *amplitude)
{
    int n = amplitude->columns;
    double complex *ex = allocate((size_t)n, sizeof *ex), *ey = allocate((size_t)n, sizeof *ey);
    fftw_plan forward = fftw_plan_dft_1d(n, ex, ex, FFTW_FORWARD, FFTW_ESTIMATE);
    fftw_plan backward = fftw_plan_dft_1d(n, ex, ex, FFTW_BACKWARD, FFTW_ESTIMATE);
    for (int row = 0; row < amplitude->rows; row++) {
        make_analytic(forward, backward, planes_row(&parts[0], 0, row), n, ex);
        make_analytic(forward, backward, planes_row(&parts[1], 0, row), n, ey);
        for (int i = 0; i < n; i++) {
            // The largest |Re(E exp(i phase))| over the phase.
            double complex x_squared = ex[i] * ex[i], y_squared = ey[i] * ey[i];
            double major = sqrt((cabs(x_squared) + cabs(y_squared) + cabs(x_squared + y_squared)) / 2);
            planes_row(amplitude, 0, row)[i] = (real)(major / wavenumber);
        }
    }
    fftw_destroy_plan(forward);
    fftw_destroy_plan(backward);
    free(ex);
    free(ey);
}

static void raise_to_envelope(const Planes parts[2], Planes *amplitude)
{
    for (int row = 0; row < amplitude->rows; row++) {
        const real *re = planes_row(&parts[0], 0, row), *im = planes_row(&parts[1], 0, row);
        real *values = planes_row(amplitude, 0, row);
        for (int i = 0; i < amplitude->columns; i++)
            values[i] = (real)fmax(values[i], hypot(re[i], im[i]));
    }
}

static Planes measure_amplitude(State *state, bool on_axis)
{
    const Grid *grid = &state->grid;
    Planes amplitude = planes_create(1, on_axis ? 1 : grid->rows, grid->all_columns);
    int rows = on_axis ? smaller(grid->nr, AXIS_ROWS) : grid->rows;
    const LaserSettings *field_laser = first_field_laser(state->deck);
    if (field_laser) {
        Light all = field_light(state);
        Light light = {.part = {whole_rows(grid, &all.part[0], rows), whole_rows(grid, &all.part[1], rows)}};
        light_free(&all);
        if (on_axis)
            move_to_axis(grid, light.part);
        take_field_amplitude(light.part, laser_wavenumber(field_laser), &amplitude);
        light_free(&light);
    }
    if (deck_envelope(state->deck)) {
        Planes own[2];
        laser_envelope(state, rows, own);
        Planes parts[2] = {whole_rows(grid, &own[0], rows), whole_rows(grid, &own[1], rows)};
        if (on_axis)
            move_to_axis(grid, parts);
        raise_to_envelope(parts, &amplitude);
        for (int p = 0; p < 2; p++) {
            planes_free(&own[p]);
            planes_free(&parts[p]);
        }
    }
    return amplitude;
}

Planes laser_amplitude(State *state)
{
    return measure_amplitude(state, false);
}

Planes laser_amplitude_on_axis(State *state)
{
    return measure_amplitude(state, true);
}
