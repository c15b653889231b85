// The one definition of "the same run".
#pragma once

#include "common/deck/deck.h"

// Stands for the physical settings. Comments, layout, the run's length, and the settings of output and
// checkpoints are no part of it. Nor are keys at their defaults, so a new key leaves old hashes as they are.
uint64_t settings_hash(const Deck *deck);
