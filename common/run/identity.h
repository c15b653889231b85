// Hashes by which runs are told apart.
#pragma once

#include "common/state/state.h"

// Stands for the physical settings. Comments, layout, the run's length, and the settings of output and
// checkpoints are no part of it. Nor are keys at their defaults, so a new key leaves old hashes as they are.
uint64_t settings_hash(const Deck *deck);

// Stands for the fields and the particles. It is never 0.
uint64_t contents_hash(State *state);
