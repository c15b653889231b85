// The moving window, and the particles that enter and leave the grid.
#pragma once

#include "common/step/simulation.h"

// Moves the grid and its arrays. Returns the strips that this rank owned before, where its particles still
// are.
Strips shift_window(Simulation *sim);

// Sorts the particles into their tiles and ranks, drops those outside and loads new plasma.
void update_particles(Simulation *sim, Strips owned_before);

// Fills the part of the region that a species has not been loaded in, on a background that neutralizes it.
void load_plasma(Simulation *sim, int species);
