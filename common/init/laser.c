// A pulse is made from a Hertz potential Pi = (e_z x p) u, where u solves the scalar wave equation:
//     E = -curl d(Pi)/dt,    B = curl curl Pi.
// The solver's own curls leave no divergence in either, and the pair has no backward wave.
#include "common/init/laser.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/init/gaussian.h"
#include "common/init/profiles.h"
#include "common/init/waves.h"
#include "common/state/differences.h"
#include "common/step/polarization.h"
#include "kernels/base/constants.h"

// The integral along z, taken `times` times, of the pulse's carrier and envelope: an asymptotic series in
// 1 / (k0 length), whose terms are Hermite polynomials.
static double complex integrated_pulse(const Gaussian *pulse, double xi, int times)
{
    double x = xi / pulse->length, hermite = 1, previous = 0, kl = pulse->k0 * pulse->length;
    double complex sum = 0, factor = 1;
    for (int n = 0; n < 6 && n <= kl * kl / 4; n++) {
        sum += (times == 2 ? n + 1 : 1) * factor * hermite;
        double next = 2 * x * hermite - 2 * n * previous;
        previous = hermite;
        hermite = next;
        factor *= -I / kl;
    }
    return sum * gaussian_envelope(pulse, xi) * cexp(I * pulse->k0 * xi) / cpow(I * pulse->k0, times);
}

// -Pi and -d(Pi)/dt, in the place of a B.
typedef struct {
    EMFields potential, rate;
} Hertz;

// Adds the real part of component c of (e_z x p) u exp(i n theta).
static void add_node(const EMFields *em, int c, int row, int column, const double complex p[2], int n,
                     double complex u)
{
    add_polarized(&em->field[c], c == B_R, row, column, p, n, c == B_R ? -u : u);
}

// The wavenumber that the grid's difference sees, which is also a wave's frequency there.
static double seen_along_z(const State *state, double k)
{
    double dz = state->grid.dz;
    return fabs(k * dz) < 2.5 ? seen_wavenumber(state->deck->solver.order_z, k * dz) / dz : k;
}

static void add_gaussian(const State *state, const LaserSettings *laser, int c, const Hertz *hertz)
{
    const Grid *grid = &state->grid;
    const Gaussian pulse = gaussian_of(laser);
    const double complex p[2] = {pulse.px, pulse.py};
    double speed = seen_along_z(state, pulse.k0) / pulse.k0;
#pragma omp parallel for schedule(static)
    for (int i = 0; i < grid->columns; i++) {
        double z = state_column_z(state, i) - (YEE_GRID[c].staggered_z ? grid->dz / 2 : 0);
        double xi = gaussian_offset(&pulse, grid, z),
               amplitude = pulse.direction * pulse.a0 * pulse.k0 * pulse_taper(grid, z);
        double complex once = amplitude / speed * integrated_pulse(&pulse, xi, 1);
        double complex twice = amplitude / (speed * speed) * integrated_pulse(&pulse, xi, 2);
        for (int k = 0; k < grid->rows; k++) {
            double r = (YEE_GRID[c].staggered_r ? grid->r_staggered : grid->r)[k];
            // E is a z derivative, which acts on the beam too: the second term takes that back.
            Beam beam = gaussian_beam(&pulse, r, pulse.z + xi);
            double complex across = beam.value + I * beam.slope / pulse.k0;
            add_node(&hertz->potential, c, k, i, p, 0, across * twice);
            add_node(&hertz->rate, c, k, i, p, 0, -across * once);
        }
    }
}

static double complex to_rate(Wavevector wave, const State *state)
{
    return I / seen_along_z(state, wave.kz);
}

static double complex to_potential(Wavevector wave, const State *state)
{
    double kz = seen_along_z(state, wave.kz);
    return -1 / (kz * hypot(kz, wave.kr));
}

static void add_sum(const State *state, const Waves *waves, const LaserPlane *plane, WaveFactor *factor,
                    const EMFields *em)
{
    const Grid *grid = &state->grid;
    const double complex p[2] = {plane->px, plane->py};
    for (int c = B_R; c <= B_T; c++) {
        double complex *u =
            waves_sum(waves, state, factor, YEE_GRID[c].staggered_r ? grid->r_staggered : grid->r,
                      YEE_GRID[c].staggered_z ? -0.5 : 0);
#pragma omp parallel for schedule(static)
        for (int k = 0; k < grid->rows; k++)
            for (int i = 0; i < grid->columns; i++)
                add_node(em, c, k, i, p, waves->harmonic, u[(ptrdiff_t)k * grid->columns + i]);
        free(u);
    }
}

static void add_pulse(const State *state, const LaserSettings *laser, const Hertz *hertz)
{
    if (is_plain_gaussian(laser)) {
        for (int c = B_R; c <= B_T; c++)
            add_gaussian(state, laser, c, hertz);
        return;
    }
    LaserPlane plane = pulse_plane(laser);
    int modes = smaller(plane.modes, laser->modes);
    for (int n = 1 - modes; n < modes; n++) {
        Waves waves = waves_of(state, laser, &plane, n);
        add_sum(state, &waves, &plane, to_potential, &hertz->potential);
        add_sum(state, &waves, &plane, to_rate, &hertz->rate);
        waves_free(&waves);
    }
    free(plane.values);
}

void add_lasers(Simulation *sim)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    if (!first_field_laser(state->deck) || grid->beta > 0)
        return;
    const Maxwell *maxwell = &sim->solver->maxwell;
    EMFields em = em_fields_in(state->arrays);
    Hertz hertz = {em_fields_create(grid, grid->slots), em_fields_create(grid, grid->slots)};
    for (int l = 0; l < state->deck->laser_count; l++)
        if (state->deck->lasers[l].model == MODEL_FIELD && !is_emitted(state->deck, &state->deck->lasers[l]))
            add_pulse(state, &state->deck->lasers[l], &hertz);
    for (int c = B_R; c <= B_T; c++) {
        exchange_guard_cells(&hertz.potential.field[c], grid->periodic);
        exchange_guard_cells(&hertz.rate.field[c], grid->periodic);
    }
    // H (0, F) = (curl F, 0) and H (F, 0) = (0, -curl F), so Psi = H (rate + H potential).
    maxwell_add_curl(maxwell, &hertz.rate, &hertz.potential, &hertz.rate);
    maxwell_add_curl(maxwell, &em, &hertz.rate, &em);
    em_fields_free(&hertz.potential);
    em_fields_free(&hertz.rate);

    // The wall has no history yet.
    for (int c = 0; c < FIELD_COUNT; c++)
        for (int slot = 0; slot < grid->slots; slot++)
            for (int k = 0; k < grid->r_layer; k++)
                memcpy(field_row(&em.wall[c], slot, k) - GUARD_CELLS,
                       field_row(&em.field[c], slot, grid->nr + k) - GUARD_CELLS,
                       em.field[c].pitch * sizeof(real));
}
