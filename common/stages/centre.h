// Interpolates staggered quantities to the primary nodes.
#pragma once

#include "common/state/state.h"
#include "kernels/fields/stencil.h"

// `along_z` has a stencil for primary and one for staggered columns. The ends of `out` are closed.
void centre(State *state, const Quantity *quantity, const Stencil along_z[2], Planes *out);
