// Puts the deck's pulses with model = field into E and B.
#pragma once

#include "common/state/state.h"

// The fields must be zero before.
void add_lasers(State *state);
