// The moving window, and the particles that enter and leave the grid.
#pragma once

#include "common/step/simulation.h"

// Moves the grid, sorts the particles into their tiles, drops those outside and loads new plasma.
void shift_window(Simulation *sim);

// Fills the part of the region that a species has not been loaded in, on a background that neutralizes it.
void load_plasma(Simulation *sim, int species);
