#include "common/step/window.h"

#include <stdlib.h>

#include "common/step/injector.h"
#include "common/step/species_view.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/fields/guard_exchange.h"
#include "kernels/particles/particle_exchange.h"

void load_plasma(Simulation *sim, int species)
{
    State *state = sim->state;
    const Tiles *tiles = &state->species[species].tiles;
    int count = tiles->along * tiles->across;
    size_t *before = allocate(count, sizeof(size_t));
    for (int t = 0; t < count; t++)
        before[t] = tiles->tiles[t].count;
    load_slices(sim->solver->injectors[species], state);
    SpeciesView opposite = species_view(state, species);
    opposite.begin = before;
    opposite.charge *= -1;
    deposit_charge(sim, opposite, state_field(state, Q_BACKGROUND));
    free(before);
}

// No current takes a lost particle's charge away, so the fields go on seeing it where it left.
static void sort_and_drop(Simulation *sim, int s, Strips own)
{
    State *state = sim->state;
    Species *species = &state->species[s];
    Region region = state_region(state);
    Tiles lost = tiles_like(&species->tiles);
    sort_particles(&species->tiles, &region, own, &lost);
    SpeciesView left = species_view(state, s);
    left.tiles = &lost;
    deposit_charge(sim, left, state_field(state, Q_BACKGROUND));
    species->lost_weight += tiles_weight(&lost);
    tiles_free(&lost);
    tiles_slide(&species->tiles, state_first_tile(state));
}

static void update_on_device(Simulation *sim, int s)
{
    State *state = sim->state;
    Species *species = &state->species[s];
    Solver *solver = sim->solver;
    ParticleUpdate update = {&species->tiles, species_view(state, s), state_region(state),
                             state_first_tile(state), .background = state_field(state, Q_BACKGROUND)};
    if (!state->grid.periodic)
        update.loading = plan_loading(solver->injectors[s], state);
    clear_guard_cells(state_field(state, Q_BACKGROUND));
    UpdateResult updated = state->grid.device->update_particles(&solver->particles, &update);
    if (updated.refused)
        fail_loading(solver->injectors[s], updated.site);
    exchange_guard_sums(state_field(state, Q_BACKGROUND), state->grid.periodic);
    comm_take_turn(&species->lost_weight, sizeof(double));
    species->lost_weight += updated.lost_weight;
    comm_pass_turn(&species->lost_weight, sizeof(double));
}

static void shift_arrays(State *state, int cells)
{
    state_exchange_guard_cells(state, abs(cells));
    Quantity quantities[QUANTITY_COUNT];
    for (int q = state_quantities(state, quantities) - 1; q >= 0; q--)
        field_shift(quantities[q].array, cells);
}

void shift_window(Simulation *sim)
{
    State *state = sim->state;
    int64_t before = state_shift(state);
    const Strips owned_before = state_strips(state, comm_rank());
    state->clock.window_travel += state->deck->grid.window * state->deck->solver.cfl;
    int cells = (int)(state_shift(state) - before);
    if (cells)
        shift_arrays(state, cells);

    bool open = !state->grid.periodic;
    for (int s = 0; s < state->deck->species_count; s++) {
        if (open)
            drift_lattice(sim->solver->injectors[s], state);
        if (state->grid.device)
            update_on_device(sim, s);
        else
            sort_and_drop(sim, s, owned_before);
        exchange_particles(&state->species[s].tiles, state_strips(state, comm_rank()), !open);
        if (open && !state->grid.device)
            load_plasma(sim, s);
    }
}
