// A species as the kernels take it, and its charge on the grid.
#pragma once

#include "common/state/state.h"
#include "kernels/particles/pieces.h"

Cloud species_cloud(const State *state, int species);

// Adds the cloud's charge density to `density`.
void deposit_charge(State *state, Cloud cloud, Planes *density);
