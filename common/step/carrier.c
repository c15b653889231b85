#include "common/step/carrier.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "common/state/split.h"
#include "kernels/base/memory.h"

enum { STEPS_BETWEEN_LOOKS = 32, BOOSTED_STEPS_BETWEEN_LOOKS = 8 };

// The carrier moves in whole notches of about this phase a cell, so that rounding does not set its value.
static const double NOTCH = 0.1;

// What is left of a pulse that has gone has no spectrum to follow. This is a part of its first E.
static const double FAINTEST = 0.01;

// Over the box: the sum of volume times square, and the largest value.
static RowSums box_sums(const Grid *grid, const FieldArray *array)
{
    RowSums total = {0}, *rows = global_box_sums(grid, array, 0);
    for (int row = 0; row < grid->nr; row++) {
        total.square += grid->volume[row] * rows[row].square;
        total.largest = fmax(total.largest, rows[row].largest);
    }
    free(rows);
    return total;
}

// The mean wavenumber of the energy, less the carrier's, or zero if the light is faint. With F = -i dz dE/dz,
// it is Re(E* F) / |E|^2 over dz, and 2 Re(E* F) = |E + F|^2 - |E|^2 - |F|^2.
static double mean_detuning(Simulation *sim)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    const LaserSettings *laser = sim->solver->laser;
    Solver *solver = sim->solver;
    FieldArray *field = solver->envelope_work[0].part, *slope = &solver->phi_work[0],
               *sum = &solver->phi_work[1];
    envelope_field(state->arrays, state_carrier(state), 1, field);
    double energy = 0, moment = 0, largest = 0;
    for (int c = 0; c < 2; c++) {
        RowSums own = box_sums(grid, &field[c]);
        energy += own.square;
        largest = fmax(largest, own.largest);
        apply_along_z(&solver->envelope.dz, &field[1 - c], slope);
        field_zero(sum);
        field_add(sum, (real)(c ? -grid->dz : grid->dz), slope);
        moment -= own.square + box_sums(grid, sum).square;
        field_add(sum, 1, &field[c]);
        moment += box_sums(grid, sum).square;
    }
    return largest > FAINTEST * laser->a0 * laser_wavenumber(laser) ? moment / (2 * energy * grid->dz) : 0;
}

// Multiplies the complex field of two arrays by a factor for each column. This is rare, so the host does it.
static void turn(const Grid *grid, FieldArray parts[2], const double complex *factor)
{
    FieldArray own[2] = {field_first_rows(&parts[0], parts->rows), field_first_rows(&parts[1], parts->rows)};
    for (int row = 0; row < parts->rows; row++) {
        real *re = field_row(&own[0], 0, row), *im = field_row(&own[1], 0, row);
        for (int i = 0; i < grid->columns; i++) {
            double complex value = factor[i] * (re[i] + I * im[i]);
            re[i] = (real)creal(value);
            im[i] = (real)cimag(value);
        }
    }
    for (int c = 0; c < 2; c++) {
        field_copy(&parts[c], &own[c]);
        field_free(&own[c]);
        exchange_guard_cells(&parts[c], grid->periodic);
    }
}

// With k0 + change for k0, the same light has the envelope a exp(-i change (z - t)). The wall's fields turn
// likewise, and so does da/dt + i change a.
static void move_carrier(Simulation *sim, double shift)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    double change = shift - state->carrier_shift;
    FieldArray *a = state_field(state, Q_ENVELOPE), *rate = state_field(state, Q_ENVELOPE + ENVELOPE_RATE);
    field_add(&rate[0], (real)-change, &a[1]);
    field_add(&rate[1], (real)change, &a[0]);
    double complex *factor = allocate((size_t)grid->columns, sizeof *factor);
    for (int i = 0; i < grid->columns; i++) {
        double z = state_column_z(state, i);
        factor[i] = cexp(-I * change * (z - lab_time(&state->clock, z)));
    }
    for (int p = 0; p < ENVELOPE_COUNT; p += 2)
        turn(grid, state_field(state, Q_ENVELOPE + p), factor);
    for (int w = 0; w < ENVELOPE_WALL_COUNT && grid->r_layer; w += 2)
        turn(grid, state_field(state, Q_ENVELOPE_WALL + w), factor);
    free(factor);
    state->carrier_shift = shift;
    simulation_rebuild_solver(sim);
}

// In a periodic box the envelope stays periodic only if a notch is a whole number of turns over its length.
double carrier_notch(const Grid *grid)
{
    double turn_a_box = 2 * M_PI / grid->nz;
    return (grid->periodic ? turn_a_box * fmax(1, round(NOTCH / turn_a_box)) : NOTCH) /
           (grid->dz * (1 - grid->beta));
}

void follow_carrier(Simulation *sim)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    const LaserSettings *laser = sim->solver->laser;
    int every = grid->beta > 0 ? BOOSTED_STEPS_BETWEEN_LOOKS : STEPS_BETWEEN_LOOKS;
    if (laser->model != MODEL_ENVELOPE || state->clock.step % every != 0)
        return;
    double notch = carrier_notch(grid), away = trunc(mean_detuning(sim) / (1 - grid->beta) / notch);
    CarrierRange range = carrier_range(state->deck);
    double shift = notch * (round(state->carrier_shift / notch) + away);
    if (fabs(away) >= 1 && shift >= range.lowest && shift <= range.highest)
        move_carrier(sim, shift);
}
