#include "common/step/species_view.h"

#include "kernels/deposit/particle_pass.h"

SpeciesView species_view(const State *state, int species)
{
    const Tiles *tiles = &state->species[species].tiles;
    const SpeciesSettings *settings = &state->deck->species[species];
    return (SpeciesView){.tiles = tiles,
                         .first_column = (int)(tiles->first * TILE_COLUMNS - state_first_cell(state)),
                         .charge = (real)settings->charge,
                         .mass = (real)settings->mass};
}

void deposit_charge(Simulation *sim, SpeciesView view, FieldArray *density)
{
    Solver *solver = sim->solver;
    Target targets[TARGET_COUNT] = {{density, false}};
    deposit_species(&solver->particles, DEPOSIT_CHARGE, &view, 1, &solver->buffers, targets);
}
