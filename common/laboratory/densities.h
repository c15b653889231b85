// The laboratory's densities, from the particles of a boosted slice.
#pragma once

#include "common/step/simulation.h"

// Whether a species has that density among the sampled ones.
bool is_sampled(const Deck *deck, int species, DensityKind kind);

// Zeroed arrays on the host, for the densities that the deck's plasma has. Free them with the state, or with
// sampled_free().
Sampled *sampled_create(const Deck *deck, const Grid *grid);

// Deposits a species' densities from `copies` of its particles, on the host, and uses up their weights.
void deposit_lab_densities(Simulation *frame, int species, Tiles *copies, Sampled *sampled);

// Interpolation overshoots beside an empty bubble. This gives mode 0 of each density its one sign again.
void keep_density_signs(State *lab);
