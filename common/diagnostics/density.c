#include "common/diagnostics/density.h"

#include "common/diagnostics/particles.h"
#include "common/step/species_view.h"

FieldArray total_charge_density(State *state)
{
    FieldArray sum = grid_field(&state->grid, state->grid.slots);
    for (int s = 0; s < state->deck->species_count; s++)
        deposit_charge(state, species_view(state, s), &sum);
    return sum;
}

FieldArray number_density(State *state, int species)
{
    FieldArray sum = grid_field(&state->grid, state->grid.slots);
    for (int s = 0; s < state->deck->species_count; s++) {
        SpeciesView view = species_view(state, s);
        view.charge = 1;
        view.same_charge = true;
        if (species_is_chosen(state->deck, species, s))
            deposit_charge(state, view, &sum);
    }
    return sum;
}
