// Compares the physics of two states. Their history, deck text and output settings do not count.
#pragma once

#include "common/diagnostics/verdict.h"
#include "common/step/simulation.h"

// Adds every difference to the verdict.
void compare_states(Verdict *verdict, Simulation *sim, State *b);

// One species, of two states with the same grid and stage. compare_states() calls it.
void compare_species(Verdict *verdict, const State *a, const State *b, int species);
