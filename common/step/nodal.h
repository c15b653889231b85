// Interpolates staggered quantities to the primary nodes.
#pragma once

#include "common/state/state.h"

// The ends of `out` are closed.
void to_nodal(State *state, const Quantity *quantity, FieldArray *out);

// The same, with the filters that come before the gather.
void to_nodal_for_gather(State *state, const Quantity *quantity, FieldArray *out);
