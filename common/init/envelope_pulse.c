#include "common/init/envelope_pulse.h"

#include <math.h>
#include <stdlib.h>

#include "common/init/gaussian.h"
#include "common/init/profiles.h"
#include "common/init/waves.h"
#include "common/step/axial.h"
#include "common/step/envelope_operator.h"
#include "common/step/species_view.h"
#include "common/step/wall_plasma.h"

// k^2 as the grid's second difference sees it. The envelope's own waves are too long to differ.
static double seen_square(const State *state, const LaserSettings *laser, double k)
{
    double dz = state->grid.dz;
    if (laser->model == MODEL_ENVELOPE || k * dz > M_PI)
        return k * k;
    Stencil curvature = centred_derivative(state->deck->solver.order_z, 2, dz);
    return -stencil_response(&curvature, k * dz);
}

// The susceptibility of the plasma as it quivers in the pulse.
static double susceptibility_under(const LaserSettings *laser, double at_rest, double complex a)
{
    return at_rest / sqrt(1 + mean_square_factor(laser) * pow(cabs(a), 2));
}

void add_envelope_node(State *state, int row, int column, double complex a, double complex rate)
{
    const double parts[ENVELOPE_COUNT] = {creal(a), cimag(a), creal(rate), cimag(rate)};
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        field_row(state_field(state, Q_ENVELOPE + p), 0, row)[column] += (real)parts[p];
}

// The rate puts the pulse on the slow branch of its equation, or the fast one would ring: da/dt = -i omega a,
// with omega = sqrt(k^2 + chi) taken as a parabola in k across the pulse's spectrum.
static void add_gaussian(State *state, const LaserSettings *laser, const FieldArray *chi_at_rest)
{
    const Grid *grid = &state->grid;
    Gaussian pulse = gaussian_of(laser);
    double carrier = envelope_carrier(laser), k2[3];
    for (int n = 0; n < 3; n++)
        k2[n] = seen_square(state, laser, pulse.k0 + (n - 1) / pulse.length);
#pragma omp parallel for schedule(static)
    for (int i = 0; i < grid->columns; i++) {
        double z = state_column_z(state, i), xi = gaussian_offset(&pulse, grid, z), x = xi / pulse.length;
        double complex along = pulse.a0 * pulse_taper(grid, z) * gaussian_envelope(&pulse, xi) *
                               cexp(I * ((pulse.k0 - carrier) * xi - carrier * pulse.z));
        for (int k = 0; k < grid->rows; k++) {
            double complex a = along * gaussian_beam(&pulse, grid->r[k], pulse.z + xi).value;
            double chi = susceptibility_under(laser, field_row(chi_at_rest, 0, k)[i], a);
            double below = sqrt(k2[0] + chi), middle = sqrt(k2[1] + chi), above = sqrt(k2[2] + chi);
            // On the Gaussian, (k - k0) length is 2 i x, and its square 2 - 4 x^2.
            double complex omega =
                middle + I * x * (above - below) + (1 - 2 * x * x) * (above + below - 2 * middle);
            add_envelope_node(state, k, i, a, -I * (omega - carrier) * a);
        }
    }
}

static double complex to_potential(Wavevector wave, const State *state)
{
    (void)state;
    return 1 / wave.omega;
}

static double complex to_potential_rate(Wavevector wave, const State *state)
{
    const LaserSettings *laser = deck_envelope(state->deck);
    double omega = sqrt(seen_square(state, laser, wave.kz) + wave.kr * wave.kr);
    return -I * (omega - envelope_carrier(laser)) / wave.omega;
}

// Each wave has its own frequency in vacuum, and the plasma raises them all as it does the carrier's.
static void add_waves(State *state, const LaserSettings *laser, const FieldArray *chi_at_rest)
{
    const Grid *grid = &state->grid;
    double k0 = gaussian_of(laser).k0, carrier = envelope_carrier(laser);
    double size = laser->circular ? M_SQRT1_2 : 1; // an envelope's a is that of each component
    LaserPlane plane = pulse_plane(laser);
    Waves waves = waves_of(state, laser, &plane, 0);
    double complex *a = waves_sum(&waves, state, to_potential, grid->r, 0),
                   *rate = waves_sum(&waves, state, to_potential_rate, grid->r, 0);
#pragma omp parallel for schedule(static)
    for (int i = 0; i < grid->columns; i++) {
        double complex no_carrier = size * cexp(-I * carrier * state_column_z(state, i));
        for (int k = 0; k < grid->rows; k++) {
            ptrdiff_t node = (ptrdiff_t)k * grid->columns + i;
            double chi = susceptibility_under(laser, field_row(chi_at_rest, 0, k)[i], size * a[node]);
            add_envelope_node(state, k, i, no_carrier * a[node],
                              no_carrier * (rate[node] - I * (sqrt(k0 * k0 + chi) - k0) * a[node]));
        }
    }
    free(a);
    free(rate);
    waves_free(&waves);
    free(plane.values);
}

void add_envelopes(Simulation *sim)
{
    State *state = sim->state;
    const Deck *deck = state->deck;
    if (!deck_envelope(deck))
        return;
    FieldArray chi = grid_field(&state->grid, state->grid.slots);
    for (int s = 0; s < deck->species_count; s++) {
        SpeciesView view = species_view(state, s);
        view.charge *= view.charge / view.mass *
                       (real)(atomic_number(deck->species[s].particle) ? deck->species[s].charge_state : 1);
        deposit_charge(sim, view, &chi);
    }
    continue_susceptibility(sim, &chi);
    for (int l = 0; l < deck->laser_count; l++)
        if (deck->lasers[l].model != MODEL_FIELD && !is_emitted(deck, &deck->lasers[l]))
            (is_plain_gaussian(&deck->lasers[l]) ? add_gaussian : add_waves)(state, &deck->lasers[l], &chi);
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        exchange_guard_cells(state_field(state, Q_ENVELOPE + p), state->grid.periodic);
    field_free(&chi);
}
