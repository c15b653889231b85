// Puts the deck's pulses on the grid.
#pragma once

#include "common/state/state.h"

// The fields must be zero before.
void add_lasers(State *state);
