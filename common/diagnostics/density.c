#include "common/diagnostics/density.h"

#include "common/diagnostics/particles.h"
#include "common/step/species_view.h"

FieldArray total_charge_density(Simulation *sim)
{
    State *state = sim->state;
    FieldArray sum = grid_field(&state->grid, state->grid.slots);
    for (int s = 0; s < state->deck->species_count; s++)
        deposit_charge(sim, species_view(state, s), &sum);
    return sum;
}

FieldArray number_density(Simulation *sim, int species)
{
    State *state = sim->state;
    FieldArray sum = grid_field(&state->grid, state->grid.slots);
    for (int s = 0; s < state->deck->species_count; s++) {
        SpeciesView view = species_view(state, s);
        view.charge = 1;
        view.same_charge = true;
        if (species_is_chosen(state->deck, species, s))
            deposit_charge(sim, view, &sum);
    }
    return sum;
}
