#include "common/diagnostics/laser.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include <fftw3.h>

#include "common/diagnostics/derived.h"
#include "common/diagnostics/light.h"
#include "common/state/differences.h"
#include "common/state/split.h"
#include "kernels/base/memory.h"

enum { AXIS_ROWS = 4 }; // how many rows the value on the axis comes from

// Overwrites row 0 with the values on the axis. Ex, Ey and the envelope are even in r: polynomials in r^2.
static void move_to_axis(const Grid *grid, FieldArray parts[2])
{
    int count = smaller(grid->nr, AXIS_ROWS);
    double squares[AXIS_ROWS] = {0};
    for (int row = 0; row < count; row++)
        squares[row] = grid->r[row] * grid->r[row];
    for (int row = 0; row < count; row++) {
        double weight = lagrange_basis(squares, count, row, 0);
        for (int p = 0; p < 2; p++) {
            real *axis = field_row(&parts[p], 0, 0);
            for (int i = 0; i < parts[p].columns; i++)
                axis[i] = (real)((row ? axis[i] : 0) + weight * field_row(&parts[p], 0, row)[i]);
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

// The lasers' first rows on the host, with the columns of all ranks. The amplitude is read a row at a time.
typedef struct {
    FieldArray field[2], envelope[2]; // with no slots if there is no such laser
    double wavenumber;
    int columns, row;
    double complex *signals; // of that row of the field, as [part][slot][column]
    fftw_plan forward, backward;
} Probe;

// Takes over `own`.
static FieldArray whole_slots(const Grid *grid, FieldArray own, int rows)
{
    FieldArray all = field_create(own.slots, rows, grid->all_columns);
    for (int slot = 0; slot < own.slots; slot++) {
        FieldArray from = field_slot(&own, slot), whole = global_rows(grid, &from, rows),
                   to = field_slot(&all, slot);
        field_copy(&to, &whole);
        field_free(&whole);
    }
    field_free(&own);
    return all;
}

static Probe probe_create(Simulation *sim, int rows, bool round)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    const LaserSettings *field_laser = first_field_laser(state->deck);
    Probe probe = {.columns = grid->all_columns};
    if (field_laser) {
        Light light = round ? field_light(sim) : polar_light(sim);
        for (int p = 0; p < 2; p++)
            probe.field[p] = whole_slots(grid, light.part[p], rows);
        probe.wavenumber = laser_wavenumber(field_laser);
        double complex *signals = allocate(2 * (size_t)probe.field[0].slots * probe.columns, sizeof *signals);
        probe.signals = signals;
        probe.forward = fftw_plan_dft_1d(probe.columns, signals, signals, FFTW_FORWARD, FFTW_ESTIMATE);
        probe.backward = fftw_plan_dft_1d(probe.columns, signals, signals, FFTW_BACKWARD, FFTW_ESTIMATE);
    }
    if (deck_envelope(state->deck)) {
        FieldArray own[2];
        laser_envelope(state, rows, own);
        for (int p = 0; p < 2; p++)
            probe.envelope[p] = whole_slots(grid, own[p], rows);
    }
    return probe;
}

static void probe_free(Probe *probe)
{
    for (int p = 0; p < 2; p++) {
        field_free(&probe->field[p]);
        field_free(&probe->envelope[p]);
    }
    if (probe->signals) {
        fftw_destroy_plan(probe->forward);
        fftw_destroy_plan(probe->backward);
    }
    free(probe->signals);
}

static double complex *signal_of(const Probe *probe, int part, int slot)
{
    return probe->signals + ((ptrdiff_t)part * probe->field[0].slots + slot) * probe->columns;
}

static void probe_take_row(Probe *probe, int row)
{
    probe->row = row;
    for (int p = 0; p < 2; p++)
        for (int slot = 0; slot < probe->field[p].slots; slot++)
            make_analytic(probe->forward, probe->backward, field_row(&probe->field[p], slot, row),
                          probe->columns, signal_of(probe, p, slot));
}

static double envelope_at(const Probe *probe, int column)
{
    const FieldArray *parts = probe->envelope;
    return parts->slots ? hypot(field_row(&parts[0], 0, probe->row)[column],
                                field_row(&parts[1], 0, probe->row)[column])
                        : 0;
}

static double amplitude_at(const Probe *probe, int column, double theta)
{
    if (!probe->signals)
        return envelope_at(probe, column);
    double complex e[2] = {signal_of(probe, 0, 0)[column], signal_of(probe, 1, 0)[column]};
    double complex turn = probe->field[0].slots > 1 ? cexp(I * theta) : 1, phase = turn;
    for (int slot = 1; slot < probe->field[0].slots; slot += 2, phase *= turn)
        for (int p = 0; p < 2; p++)
            e[p] += creal(phase) * signal_of(probe, p, slot)[column] +
                    cimag(phase) * signal_of(probe, p, slot + 1)[column];
    // The largest |Re(E exp(i phase))| over the phase.
    double complex first = e[0] * e[0], second = e[1] * e[1];
    double major = sqrt((cabs(first) + cabs(second) + cabs(first + second)) / 2);
    return fmax(major / probe->wavenumber, envelope_at(probe, column));
}

// No angle has more: each mode gives at most its own length.
static double amplitude_bound(const Probe *probe, int column)
{
    double sum = 0, square = 0;
    for (int slot = 0; slot < probe->field[0].slots; slot++) {
        for (int p = 0; p < 2; p++)
            square += creal(signal_of(probe, p, slot)[column] * conj(signal_of(probe, p, slot)[column]));
        if (slot % 2 == 0) {
            sum += sqrt(square) / probe->wavenumber;
            square = 0;
        }
    }
    return fmax(sum, envelope_at(probe, column));
}

FieldArray laser_amplitude(Simulation *sim, double theta)
{
    State *state = sim->state;
    bool round = light_is_round(state->deck);
    Probe probe = probe_create(sim, state->grid.rows, round);
    FieldArray amplitude = field_create(round ? 1 : 3, state->grid.rows, probe.columns);
    for (int row = 0; row < amplitude.rows; row++) {
        probe_take_row(&probe, row);
        for (int i = 0; i < probe.columns; i++) {
            double here = amplitude_at(&probe, i, theta),
                   across = round ? here : amplitude_at(&probe, i, theta + M_PI);
            const double slots[] = {here + across, (here - across) * cos(theta),
                                    (here - across) * sin(theta)};
            for (int slot = 0; slot < (round ? 1 : 3); slot++)
                field_row(&amplitude, slot, row)[i] = (real)(slots[slot] / 2);
        }
    }
    probe_free(&probe);
    return amplitude;
}

FieldArray laser_amplitude_on_axis(Simulation *sim)
{
    State *state = sim->state;
    Probe probe = probe_create(sim, smaller(state->grid.nr, AXIS_ROWS), true);
    if (probe.field[0].slots)
        move_to_axis(&state->grid, probe.field);
    if (probe.envelope[0].slots)
        move_to_axis(&state->grid, probe.envelope);
    probe_take_row(&probe, 0);
    FieldArray amplitude = field_create(1, 1, probe.columns);
    for (int i = 0; i < probe.columns; i++)
        field_row(&amplitude, 0, 0)[i] = (real)amplitude_at(&probe, i, 0);
    probe_free(&probe);
    return amplitude;
}

typedef struct {
    double amplitude, theta;
    int row, column;
} Peak;

static void try_angles(const Probe *probe, int column, int angles, Peak *peak)
{
    for (int n = 0; n < angles; n++) {
        double theta = 2 * M_PI * n / angles, amplitude = amplitude_at(probe, column, theta);
        if (amplitude > peak->amplitude)
            *peak = (Peak){amplitude, theta, probe->row, column};
    }
}

static Peak find_peak(const Grid *grid, Probe *probe)
{
    int angles = probe->field[0].slots > 1 ? 8 * grid->modes : 1;
    Peak peak = {0};
    for (int row = 0; row < grid->nr; row++) {
        probe_take_row(probe, row);
        int top = grid->z_layer; // trying it first spares most of the others
        for (int i = top; i < grid->z_layer + grid->nz; i++)
            top = amplitude_bound(probe, i) > amplitude_bound(probe, top) ? i : top;
        try_angles(probe, top, angles, &peak);
        for (int i = grid->z_layer; i < grid->z_layer + grid->nz; i++)
            if (amplitude_bound(probe, i) > peak.amplitude)
                try_angles(probe, i, angles, &peak);
    }
    probe_take_row(probe, peak.row);
    try_angles(probe, peak.column, 16 * angles, &peak);
    return peak;
}

// Where the parabola through three values has its top, if the middle one is the largest.
static double top_of_parabola(const double r[3], const double a[3])
{
    double rise = (a[1] - a[0]) / (r[1] - r[0]), fall = (a[1] - a[2]) / (r[2] - r[1]);
    if (!(rise >= 0 && fall >= 0 && rise + fall > 0))
        return r[1];
    return (r[0] + r[1] + (r[2] - r[0]) * rise / (rise + fall)) / 2;
}

FieldArray laser_amplitude_through_peak(Simulation *sim, bool round)
{
    const Grid *grid = &sim->state->grid;
    Probe probe = probe_create(sim, grid->nr, round);
    const Peak peak = find_peak(grid, &probe);
    // The rows around the peak. The one before the first is the first, across the axis.
    FieldArray around = field_create(1, 3, probe.columns), line = field_create(1, 1, probe.columns);
    double r[3], at_peak[3];
    for (int n = 0; n < 3; n++) {
        int row = peak.row + n - 1;
        probe_take_row(&probe, smaller(larger(row, 0), grid->nr - 1));
        r[n] = row < 0 ? -grid->r[0] : grid->r[probe.row] + (row - probe.row) * grid->dr;
        for (int i = 0; i < probe.columns; i++)
            field_row(&around, 0, n)[i] = (real)amplitude_at(&probe, i, peak.theta + (row < 0 ? M_PI : 0));
        at_peak[n] = field_row(&around, 0, n)[peak.column];
    }
    for (int n = 0; n < 3; n++) {
        FieldArray row = field_one_row(&around, 0, n);
        field_add(&line, (real)lagrange_basis(r, 3, n, top_of_parabola(r, at_peak)), &row);
    }
    field_free(&around);
    probe_free(&probe);
    return line;
}
