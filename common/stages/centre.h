// Interpolates staggered quantities to the primary nodes.
#pragma once

#include "common/state/state.h"

// The ends of `out` are closed.
void centre(State *state, const Quantity *quantity, Planes *out);

// The same, with the filters that come before the gather.
void centre_for_gather(State *state, const Quantity *quantity, Planes *out);
