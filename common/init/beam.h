// Puts a beam in the box at step 0, with its own field.
#pragma once

#include "common/state/state.h"

// It warns of particles that miss the box, and of a beam that has none in it.
void add_beam(State *state, int species);
