#include "common/step/species_view.h"

#include "common/deck/frame.h"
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

TiltedTime time_since_start(const State *state)
{
    TiltedTime time = state_tilted_time(state, 0);
    time.at_origin -= run_start(state->deck) / state->grid.dt;
    return time;
}

void deposit_charge(Simulation *sim, SpeciesView view, FieldArray *density)
{
    deposit_density(&sim->solver->particles, view, &sim->solver->buffers, density);
}
