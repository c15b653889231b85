// A pulse is made from a Hertz potential Pi = (e_z x p) u, where u solves the scalar wave equation:
//     E = -curl d(Pi)/dt,    B = curl curl Pi.
// The solver's own curls leave no divergence in either, and the pair has no backward wave.
#include "common/setup/laser.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "common/setup/differences.h"
#include "common/setup/gaussian.h"
#include "common/setup/solver.h"
#include "kernels/constants.h"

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

// Adds -Pi to the B of `potential` and -d(Pi)/dt to that of `rate`, for one polar component.
static void add_potential(const State *state, const Gaussian *pulse, int c, Psi *potential, Psi *rate)
{
    const Grid *grid = &state->grid;
    // On the grid the carrier's frequency is k0 times this.
    double phase_step = pulse->k0 * grid->dz;
    double speed =
        phase_step < 2.5 ? seen_wavenumber(state->deck->solver.order_z, phase_step) / phase_step : 1;
    // The r component of e_z x p is -py cos + px sin, and the theta component px cos + py sin.
    double complex in_slot[2] = {c == B_R ? -pulse->py : pulse->px, c == B_R ? pulse->px : pulse->py};
#pragma omp parallel for schedule(static)
    for (int i = 0; i < grid->columns; i++) {
        double z = state_column_z(state, i) - (YEE_GRID[c].staggered_z ? grid->dz / 2 : 0);
        double xi = gaussian_offset(pulse, grid, z), amplitude = pulse->a0 * pulse->k0 * layer_taper(grid, z);
        double complex once = amplitude / speed * integrated_pulse(pulse, xi, 1);
        double complex twice = amplitude / (speed * speed) * integrated_pulse(pulse, xi, 2);
        for (int k = 0; k < grid->rows; k++) {
            double r = (YEE_GRID[c].staggered_r ? grid->r_staggered : grid->r)[k];
            // E is a z derivative, which acts on the beam too: the second term takes that back.
            Beam beam = gaussian_beam(pulse, r, pulse->z + xi);
            double complex across = beam.value + I * beam.slope / pulse->k0;
            for (int slot = 1; slot <= 2; slot++) {
                planes_row(&potential->field[c], slot, k)[i] +=
                    (real)creal(in_slot[slot - 1] * across * twice);
                planes_row(&rate->field[c], slot, k)[i] -= (real)creal(in_slot[slot - 1] * across * once);
            }
        }
    }
}

void add_lasers(State *state)
{
    const Grid *grid = &state->grid;
    bool any = false;
    for (int l = 0; l < state->deck->laser_count; l++)
        any = any || state->deck->lasers[l].model == MODEL_FIELD;
    if (!any)
        return;
    const Maxwell *maxwell = &state_solver(state)->maxwell;
    Psi psi = state_psi(state), potential = psi_create(grid, grid->slots),
        rate = psi_create(grid, grid->slots);
    for (int c = B_R; c <= B_T; c++) {
        for (int l = 0; l < state->deck->laser_count; l++) {
            Gaussian pulse = gaussian_of(&state->deck->lasers[l]);
            if (state->deck->lasers[l].model == MODEL_FIELD)
                add_potential(state, &pulse, c, &potential, &rate);
        }
        planes_close_ends(&potential.field[c], grid->periodic);
        planes_close_ends(&rate.field[c], grid->periodic);
    }
    // H (0, F) = (curl F, 0) and H (F, 0) = (0, -curl F), so psi = H (rate + H potential).
    maxwell_add_curl(maxwell, &rate, &potential, &rate);
    maxwell_add_curl(maxwell, &psi, &rate, &psi);
    psi_free(&potential);
    psi_free(&rate);

    // The wall has no history yet.
    for (int c = 0; c < FIELD_COUNT; c++)
        for (int slot = 0; slot < grid->slots; slot++)
            for (int k = 0; k < grid->r_layer; k++)
                memcpy(planes_row(&psi.wall[c], slot, k) - HALO,
                       planes_row(&psi.field[c], slot, grid->nr + k) - HALO,
                       psi.field[c].pitch * sizeof(real));
}
