// Moves the borders between the ranks. No value changes.
#pragma once

#include "common/step/simulation.h"

// At a whole step. `edges` are as in a Grid.
void state_resplit(Simulation *sim, const int *edges);
