#include "common/stages/window.h"

#include <stdlib.h>

#include "common/solver/plasma.h"
#include "common/solver/solver.h"
#include "common/stages/clouds.h"
#include "kernels/base/memory.h"
#include "kernels/base/team.h"
#include "kernels/fields/halos.h"
#include "kernels/particles/hand_over.h"

void load_plasma(State *state, int species)
{
    const Tiles *tiles = &state->species[species].tiles;
    int count = tiles->along * tiles->across;
    size_t *before = allocate(count, sizeof(size_t));
    for (int t = 0; t < count; t++)
        before[t] = tiles->tiles[t].count;
    load_slices(state_solver(state)->loaders[species], state);
    Cloud opposite = species_cloud(state, species);
    opposite.begin = before;
    opposite.charge *= -1;
    deposit_charge(state, opposite, &state->background);
    free(before);
}

// No current takes a lost particle's charge away, so the fields go on seeing it where it left.
static void sort_and_drop(State *state, int s, Strips own)
{
    Species *species = &state->species[s];
    Region region = state_region(state);
    Tiles lost =
        tiles_create(species->tiles.first, species->tiles.along, species->tiles.across, species->tiles.ions);
    migrate(&species->tiles, &region, own, &lost);
    Cloud left = species_cloud(state, s);
    left.tiles = &lost;
    deposit_charge(state, left, &state->background);
    species->lost_weight += tiles_weight(&lost);
    tiles_free(&lost);
    tiles_slide(&species->tiles, state_first_tile(state));
}

static void renew_on_device(State *state, int s)
{
    Species *species = &state->species[s];
    Solver *solver = state_solver(state);
    Renewal renewal = {&species->tiles, species_cloud(state, s), state_region(state), state_first_tile(state),
                       .background = &state->background};
    if (!state->grid.periodic)
        renewal.loading = plan_loading(solver->loaders[s], state);
    halos_clear(&state->background);
    Renewed renewed = state->grid.device->renew(&solver->particles, &renewal);
    if (renewed.refused)
        fail_loading(solver->loaders[s], renewed.site);
    halos_fold(&state->background, state->grid.periodic);
    team_take_turn(&species->lost_weight, sizeof(double));
    species->lost_weight += renewed.lost_weight;
    team_pass_turn(&species->lost_weight, sizeof(double));
}

static void shift_planes(State *state, int cells)
{
    state_share_halos(state, abs(cells));
    Quantity quantities[MAX_QUANTITIES];
    for (int q = state_quantities(state, quantities) - 1; q >= 0; q--)
        planes_shift(quantities[q].planes, cells);
}

void move_window(State *state)
{
    int64_t before = state_shift(state);
    const Strips owned_before = state_strips(state, team_rank());
    state->window_travel += state->deck->grid.window * state->deck->solver.cfl;
    int cells = (int)(state_shift(state) - before);
    if (cells)
        shift_planes(state, cells);

    bool open = !state->grid.periodic;
    for (int s = 0; s < state->deck->species_count; s++) {
        if (open)
            drift_lattice(state_solver(state)->loaders[s], state);
        if (state->grid.device)
            renew_on_device(state, s);
        else
            sort_and_drop(state, s, owned_before);
        hand_over(&state->species[s].tiles, state_strips(state, team_rank()), !open);
        if (open && !state->grid.device)
            load_plasma(state, s);
    }
}
