// The moving window, and the particles that enter and leave the grid.
#pragma once

#include "common/state/state.h"

// Moves the grid, sorts the particles into their tiles, drops those outside and loads new plasma.
void shift_window(State *state);

// Fills the part of the region that a species has not been loaded in, on a background that neutralizes it.
void load_plasma(State *state, int species);
