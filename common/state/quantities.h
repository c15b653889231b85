// The list of the state's grid quantities. One that is added to it is allocated, moved with the window,
// saved, loaded and compared.
#pragma once

#include "common/state/state.h"

// As state_quantities(), with or without those that exist only in the middle of a step.
int list_quantities(State *state, bool mid_step, Quantity quantities[MAX_QUANTITIES]);
