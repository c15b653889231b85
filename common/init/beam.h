// Puts a beam in the box at step 0, with its own field.
#pragma once

#include "common/step/simulation.h"

// It warns of particles that miss the box, and of a beam that has none in it.
void add_beam(Simulation *sim, int species);
