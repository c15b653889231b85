// A species as the kernels take it, and its charge on the grid.
#pragma once

#include "common/state/state.h"
#include "kernels/particles/ranges.h"

SpeciesView species_view(const State *state, int species);

// Adds the view's charge density to `density`.
void deposit_charge(State *state, SpeciesView view, FieldArray *density);
