#include "common/diagnostics/laser.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include <fftw3.h>

#include "common/base/constants.h"
#include "common/diagnostics/derived.h"
#include "kernels/memory.h"

enum { COSINE = 1, SINE = 2 }; // the slots of mode 1
enum { AXIS_ROWS = 4 };        // how many rows the value on the axis comes from

// Ex and Ey along z, averaged over the angle, and what it takes to find their envelope.
typedef struct {
    int columns;
    double wavenumber;
    Planes e_r, e_t;
    double complex *ex, *ey;
    fftw_plan forward, backward;
} Probe;

bool has_laser(const State *state)
{
    return state->deck->laser_count > 0 && state->grid.modes > 1;
}

static Probe probe_create(State *state)
{
    Quantity quantities[MAX_QUANTITIES];
    state_quantities(state, quantities);
    int columns = state->grid.columns;
    Probe probe = {
        .columns = columns,
        .wavenumber = 2 * M_PI * UNIT_LENGTH / state->deck->lasers[0].wavelength,
        .e_r = centred_quantity(state, &quantities[E_R]),
        .e_t = centred_quantity(state, &quantities[E_T]),
        .ex = allocate((size_t)columns, sizeof(double complex)),
        .ey = allocate((size_t)columns, sizeof(double complex)),
    };
    probe.forward = fftw_plan_dft_1d(columns, probe.ex, probe.ex, FFTW_FORWARD, FFTW_ESTIMATE);
    probe.backward = fftw_plan_dft_1d(columns, probe.ex, probe.ex, FFTW_BACKWARD, FFTW_ESTIMATE);
    return probe;
}

static void probe_free(Probe *probe)
{
    fftw_destroy_plan(probe->forward);
    fftw_destroy_plan(probe->backward);
    free(probe->ex);
    free(probe->ey);
    planes_free(&probe->e_r);
    planes_free(&probe->e_t);
}

// Ex = Er cos(theta) - Et sin(theta) and Ey = Er sin(theta) + Et cos(theta).
static void probe_add_row(Probe *probe, int row, double factor)
{
    const real *r_cos = planes_row(&probe->e_r, COSINE, row), *r_sin = planes_row(&probe->e_r, SINE, row);
    const real *t_cos = planes_row(&probe->e_t, COSINE, row), *t_sin = planes_row(&probe->e_t, SINE, row);
    for (int i = 0; i < probe->columns; i++) {
        probe->ex[i] += factor * (r_cos[i] - t_sin[i]) / 2;
        probe->ey[i] += factor * (r_sin[i] + t_cos[i]) / 2;
    }
}

// The analytic signal has the same real part and no negative wavenumbers.
static void make_analytic(const Probe *probe, double complex *signal)
{
    int n = probe->columns;
    fftw_execute_dft(probe->forward, signal, signal);
    for (int k = 0; k < n; k++) {
        double gain = k == 0 || 2 * k == n ? 1 : 2 * k < n ? 2 : 0;
        signal[k] *= gain / n;
    }
    fftw_execute_dft(probe->backward, signal, signal);
}

// The amplitude of the rows added so far, which it then forgets.
static void probe_take_amplitude(Probe *probe, real *amplitude)
{
    make_analytic(probe, probe->ex);
    make_analytic(probe, probe->ey);
    for (int i = 0; i < probe->columns; i++) {
        // The largest |Re(E exp(i phase))| over the phase.
        double complex x_squared = probe->ex[i] * probe->ex[i], y_squared = probe->ey[i] * probe->ey[i];
        double major = sqrt((cabs(x_squared) + cabs(y_squared) + cabs(x_squared + y_squared)) / 2);
        amplitude[i] = (real)(major / probe->wavenumber);
        probe->ex[i] = probe->ey[i] = 0;
    }
}

// Ex and Ey are even in r, so this is Lagrange's weight for r = 0, in r^2.
static double axis_weight(const double *r, int row, int rows)
{
    double weight = 1;
    for (int other = 0; other < rows; other++)
        if (other != row)
            weight *= r[other] * r[other] / (r[other] * r[other] - r[row] * r[row]);
    return weight;
}

// The top of the parabola through the largest value and its neighbours.
static double refined_peak(const real *values, int count)
{
    int top = 0;
    for (int i = 1; i < count; i++)
        if (values[i] > values[top])
            top = i;
    if (top == 0 || top == count - 1)
        return values[top];
    double slope = (values[top + 1] - values[top - 1]) / 2;
    double bend = 2 * values[top] - values[top - 1] - values[top + 1];
    return values[top] + (bend > 0 ? slope * slope / (2 * bend) : 0);
}

double laser_a0(State *state)
{
    if (!has_laser(state))
        return NAN;
    const Grid *grid = &state->grid;
    Probe probe = probe_create(state);
    int rows = grid->nr < AXIS_ROWS ? grid->nr : AXIS_ROWS;
    for (int row = 0; row < rows; row++)
        probe_add_row(&probe, row, axis_weight(grid->r, row, rows));
    real *amplitude = allocate((size_t)grid->columns, sizeof *amplitude);
    probe_take_amplitude(&probe, amplitude);
    double a0 = refined_peak(amplitude + grid->z_layer, grid->nz);
    free(amplitude);
    probe_free(&probe);
    return a0;
}

Planes laser_amplitude(State *state)
{
    Planes amplitude = planes_create(1, state->grid.rows, state->grid.columns);
    Probe probe = probe_create(state);
    for (int row = 0; row < amplitude.rows; row++) {
        probe_add_row(&probe, row, 1);
        probe_take_amplitude(&probe, planes_row(&amplitude, 0, row));
    }
    probe_free(&probe);
    return amplitude;
}
