#include "common/diagnostics/density.h"

#include "common/diagnostics/particles.h"
#include "common/step/species_view.h"

// `kind` is OF_CHARGE or OF_NUMBER.
static void add_density(Simulation *sim, int species, DensityKind kind, FieldArray *sum)
{
    const State *state = sim->state;
    const FieldArray *sampled = state->sampled ? state->sampled->density[species] : NULL;
    SpeciesView view = species_view(state, species);
    if (sampled && sampled[kind].data) {
        field_add(sum, 1, &sampled[kind]);
    } else if (sampled && sampled[OF_CHARGE].data) {
        field_add(sum, 1 / view.charge, &sampled[OF_CHARGE]);
    } else {
        view.same_charge = kind == OF_NUMBER;
        view.charge = kind == OF_NUMBER ? 1 : view.charge;
        deposit_charge(sim, view, sum);
    }
}

FieldArray charge_density(Simulation *sim, int species)
{
    FieldArray density = grid_field(&sim->state->grid, sim->state->grid.slots);
    add_density(sim, species, OF_CHARGE, &density);
    return density;
}

FieldArray total_charge_density(Simulation *sim)
{
    State *state = sim->state;
    FieldArray sum = grid_field(&state->grid, state->grid.slots);
    for (int s = 0; s < state->deck->species_count; s++)
        add_density(sim, s, OF_CHARGE, &sum);
    return sum;
}

FieldArray number_density(Simulation *sim, int species)
{
    State *state = sim->state;
    FieldArray sum = grid_field(&state->grid, state->grid.slots);
    for (int s = 0; s < state->deck->species_count; s++)
        if (species_is_chosen(state->deck, species, s))
            add_density(sim, s, OF_NUMBER, &sum);
    return sum;
}
