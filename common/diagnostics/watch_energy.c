// Fields and particles can only lose energy, but for what new plasma brings, and antennas and external fields
// give.
#include <math.h>
#include <stdlib.h>

#include "common/diagnostics/watch_readings.h"
#include "common/state/split.h"
#include "common/step/antenna.h"
#include "kernels/fields/frame_fields.h"

// Rounding stirs a plasma at rest by far less than this energy for each particle, in m_e c^2.
static const double STILL = 1e-10;

// The integral of f^2 on the quantity's own nodes, which keep the finest waves. The layers along z count, as
// what is in them may enter the box.
static double square_integral(const Grid *grid, const FieldArray *array, bool staggered_r)
{
    RowSums *rows = global_row_sums(grid, array, 0, grid->all_columns);
    double sum = 0;
    for (int row = 0; row < grid->nr; row++) {
        double ring = 2 * M_PI * grid->r_staggered[row] * grid_row_height(grid, row + 1) * grid->dz;
        for (int slot = 0; slot < array->slots; slot++)
            sum += (staggered_r ? ring : grid->volume[row]) * (slot ? 0.5 : 1) *
                   rows[slot * grid->nr + row].square;
    }
    free(rows);
    return sum;
}

// The integral of E.D / 2 or B.G / 2, which in the laboratory are E^2 / 2 and B^2 / 2.
//
// Momenta are half a step behind E. What they have yet to gain, J.E dt / 2, is added to the field's energy,
// or the total would swing with each plasma oscillation.
static double component_energy(const State *state, const EMFields *lab, int c)
{
    const Grid *grid = &state->grid;
    bool staggered = YEE_GRID[c].staggered_r;
    FieldArray work = grid_field(grid, grid->slots);
    field_add(&work, 1, state_field(state, Q_ER + c));
    if (c < CURRENT_COUNT)
        field_add(&work, (real)grid->dt, state_field(state, Q_JR + c));
    field_add(&work, -1, &lab->field[c]);
    double of_difference = square_integral(grid, &work, staggered);
    field_add(&work, 2, &lab->field[c]);
    double energy = (square_integral(grid, &work, staggered) - of_difference) / 8;
    field_free(&work);
    return energy;
}

static double field_energy(Simulation *sim, const Light *envelope)
{
    const State *state = sim->state;
    const EMFields stored = em_fields_in(state->arrays),
                   lab = laboratory_fields(&sim->solver->maxwell, &stored);
    double energy = 0;
    for (int c = 0; c < FIELD_COUNT; c++)
        energy += component_energy(state, &lab, c);
    for (int p = 0; p < 2 && envelope; p++)
        energy += square_integral(&state->grid, &envelope->part[p], false);
    return energy;
}

double read_energy_gain(Simulation *sim, const Census *census, const Light *envelope, Watch *watch)
{
    const State *state = sim->state;
    double energy = field_energy(sim, envelope), least = 0;
    for (int s = 0; s < state->deck->species_count; s++) {
        energy += census->of[s].kinetic_energy;
        least += STILL * census->of[s].weight;
    }
    double gain = energy - watch->energy_allowed;
    watch->energy_allowed = fmin(watch->energy_allowed, energy + energy_to_emit(sim));
    watch->energy_scale = fmax(watch->energy_scale, watch->energy_allowed);
    double scale = fmax(watch->energy_scale, least);
    return gain > 0 && scale > 0 ? gain / scale : 0;
}
