// Moves the borders between the ranks. No value changes.
#pragma once

#include "common/state/state.h"

// At a whole step. `edges` are as in a Grid.
void state_resplit(State *state, const int *edges);
