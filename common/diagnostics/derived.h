// Grid quantities computed from a state after any stage. They leave its physics untouched.
// Planes have the grid's rows and columns, layers included, and the caller frees them.
#pragma once

#include "common/state/state.h"

// A quantity of state_quantities() with first_row = 0, interpolated to the primary nodes.
Planes centred_quantity(State *state, const Quantity *quantity);

// The charge density of one species on the primary nodes, as deposited: unfiltered.
Planes charge_density(State *state, int species);

// The largest error in Gauss's law over the largest charge density of any one species, leaving out half a
// stencil beside each absorber. NaN with no particles.
double gauss_residual(State *state);
