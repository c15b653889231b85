// The stage that turns the raw currents into ones that conserve charge under the solver's own divergence.
#pragma once

#include "common/state/state.h"

void correct_currents(State *state);

// Filters one of the raw currents. A charge density is filtered as RHO_XY is.
void filter_deposit(State *state, int channel, Planes *deposited, Planes *out);

// out += (1/r) d(r radial)/dr + (1/r) d(azimuthal)/dtheta
void add_planar_divergence(const Maxwell *maxwell, const Planes *radial, const Planes *azimuthal,
                           Planes *out);
