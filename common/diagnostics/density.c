#include "common/diagnostics/density.h"

#include "common/diagnostics/derived.h"
#include "common/diagnostics/particles.h"

// The sum of factors[s] times the charge density of species s.
static Planes weighted_sum(State *state, const double factors[MAX_SPECIES])
{
    Planes sum = grid_planes(&state->grid, state->grid.slots);
    for (int s = 0; s < state->deck->species_count; s++) {
        if (factors[s] == 0)
            continue;
        Planes density = charge_density(state, s);
        planes_add(&sum, (real)factors[s], &density);
        planes_free(&density);
    }
    return sum;
}

Planes total_charge_density(State *state)
{
    double factors[MAX_SPECIES];
    for (int s = 0; s < MAX_SPECIES; s++)
        factors[s] = 1;
    return weighted_sum(state, factors);
}

Planes number_density(State *state, int species)
{
    const Deck *deck = state->deck;
    double factors[MAX_SPECIES] = {0};
    for (int s = 0; s < deck->species_count; s++)
        if (species_is_chosen(deck, species, s))
            factors[s] = 1 / deck->species[s].charge;
    return weighted_sum(state, factors);
}
