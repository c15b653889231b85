#include "common/stages/clouds.h"

#include "common/solver/solver.h"
#include "kernels/deposit/particle_pass.h"

Cloud species_cloud(const State *state, int species)
{
    const Tiles *tiles = &state->species[species].tiles;
    const SpeciesSettings *settings = &state->deck->species[species];
    return (Cloud){.tiles = tiles,
                   .first_column = (int)(tiles->first * TILE_COLUMNS - state_first_cell(state)),
                   .charge = (real)settings->charge,
                   .mass = (real)settings->mass,
                   .ions = tiles->ions};
}

void deposit_charge(State *state, Cloud cloud, Planes *density)
{
    Solver *solver = state_solver(state);
    Target targets[TARGET_COUNT] = {{density, false}};
    deposit_clouds(&solver->particles, DEPOSIT_CHARGE, &cloud, 1, &solver->patches, targets);
}
