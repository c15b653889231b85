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

const LaserSettings *first_field_laser(const Deck *deck)
{
    for (int l = 0; l < deck->laser_count; l++)
        if (deck->lasers[l].model == MODEL_FIELD)
            return &deck->lasers[l];
    return NULL;
}

static Probe probe_create(State *state)
{
    Quantity quantities[MAX_QUANTITIES];
    state_quantities(state, quantities);
    int columns = state->grid.columns;
    Probe probe = {
        .columns = columns,
        .wavenumber = 2 * M_PI * UNIT_LENGTH / first_field_laser(state->deck)->wavelength,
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

static int axis_rows(const Grid *grid)
{
    return smaller(grid->nr, AXIS_ROWS);
}

// Ex, Ey and the envelope are even in r, so this is Lagrange's weight for r = 0, in r^2.
static double axis_weight(const Grid *grid, int row)
{
    const double *r = grid->r;
    double weight = 1;
    for (int other = 0; other < axis_rows(grid); other++)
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

static void field_on_axis(State *state, real *amplitude)
{
    Probe probe = probe_create(state);
    for (int row = 0; row < axis_rows(&state->grid); row++)
        probe_add_row(&probe, row, axis_weight(&state->grid, row));
    probe_take_amplitude(&probe, amplitude);
    probe_free(&probe);
}

static void envelope_on_axis(State *state, real *amplitude)
{
    const Grid *grid = &state->grid;
    Planes parts[2];
    laser_envelope(state, parts);
    for (int i = 0; i < grid->columns; i++) {
        double complex a = 0;
        for (int row = 0; row < axis_rows(grid); row++)
            a += axis_weight(grid, row) *
                 (planes_row(&parts[0], 0, row)[i] + I * planes_row(&parts[1], 0, row)[i]);
        amplitude[i] = (real)cabs(a);
    }
    planes_free(&parts[0]);
    planes_free(&parts[1]);
}

static double peak_on_axis(State *state, void measure(State *state, real *amplitude))
{
    const Grid *grid = &state->grid;
    real *amplitude = allocate((size_t)grid->columns, sizeof *amplitude);
    measure(state, amplitude);
    double peak = refined_peak(amplitude + grid->z_layer, grid->nz);
    free(amplitude);
    return peak;
}

double laser_a0(State *state)
{
    return fmax(first_field_laser(state->deck) ? peak_on_axis(state, field_on_axis) : NAN,
                deck_envelope(state->deck) ? peak_on_axis(state, envelope_on_axis) : NAN);
}

static void take_field_amplitude(State *state, Planes *amplitude)
{
    Probe probe = probe_create(state);
    for (int row = 0; row < amplitude->rows; row++) {
        probe_add_row(&probe, row, 1);
        probe_take_amplitude(&probe, planes_row(amplitude, 0, row));
    }
    probe_free(&probe);
}

static void raise_to_envelope(const State *state, Planes *amplitude)
{
    Planes parts[2];
    laser_envelope(state, parts);
    for (int row = 0; row < amplitude->rows; row++) {
        const real *re = planes_row(&parts[0], 0, row), *im = planes_row(&parts[1], 0, row);
        real *values = planes_row(amplitude, 0, row);
        for (int i = 0; i < amplitude->columns; i++)
            values[i] = (real)fmax(values[i], hypot(re[i], im[i]));
    }
    planes_free(&parts[0]);
    planes_free(&parts[1]);
}

Planes laser_amplitude(State *state)
{
    Planes amplitude = planes_create(1, state->grid.rows, state->grid.columns);
    if (first_field_laser(state->deck))
        take_field_amplitude(state, &amplitude);
    if (deck_envelope(state->deck))
        raise_to_envelope(state, &amplitude);
    return amplitude;
}
