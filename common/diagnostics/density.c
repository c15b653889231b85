#include "common/diagnostics/density.h"

#include "common/diagnostics/particles.h"
#include "common/stages/clouds.h"

Planes total_charge_density(State *state)
{
    Planes sum = grid_planes(&state->grid, state->grid.slots);
    for (int s = 0; s < state->deck->species_count; s++)
        deposit_charge(state, species_cloud(state, s), &sum);
    return sum;
}

Planes number_density(State *state, int species)
{
    Planes sum = grid_planes(&state->grid, state->grid.slots);
    for (int s = 0; s < state->deck->species_count; s++) {
        Cloud cloud = species_cloud(state, s);
        cloud.charge = 1;
        cloud.ions = false;
        if (species_is_chosen(state->deck, species, s))
            deposit_charge(state, cloud, &sum);
    }
    return sum;
}
