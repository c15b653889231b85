// Interpolates staggered quantities to the primary nodes.
#pragma once

#include "common/state/state.h"
#include "kernels/stencil.h"

// `along_z` has a stencil for primary and one for staggered columns. The ends of `out` are closed.
void centre(State *state, const Quantity *quantity, const Stencil along_z[2], Planes *out);

// Er is not smooth into the absorbing wall, but its displacement is. This applies the stencil to the first
// in the box and to the second in the wall, for radial stencils that reach across.
void radial_displacement(State *state, const Stencil *along_z, Planes *out);
