// Keeps the split of the box in step with the particles.
#pragma once

#include "common/init/cost.h"
#include "common/step/simulation.h"

enum { BALANCE_EVERY = 32 }; // steps

// Moves the borders if that makes the slowest rank faster by enough, and returns whether it did. The result
// of a run does not depend on them.
bool balance_ranks(Simulation *sim, StepCost cost);
