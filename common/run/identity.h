// Hashes by which runs are told apart: that of the settings, and that of the state which a run starts from.
#pragma once

#include "common/deck/identity.h"
#include "common/state/state.h"

// Stands for the fields and the particles. It is never 0.
uint64_t contents_hash(State *state);
