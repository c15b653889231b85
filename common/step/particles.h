// The stages that act on particles.
#pragma once

#include "common/state/state.h"

// Ionization comes first, so that new electrons take the step too.
void push_particles(State *state);
void deposit_currents(State *state);

// Both in one pass over the particles, on the host. Returns the seconds that went to the push.
double push_and_deposit(State *state);
