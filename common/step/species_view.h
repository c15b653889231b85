// A species as the kernels take it, and its charge on the grid.
#pragma once

#include "common/step/simulation.h"
#include "kernels/particles/ranges.h"

SpeciesView species_view(const State *state, int species);

// The laboratory's time on the grid, counted from the run's start: see Hold.
TiltedTime time_since_start(const State *state);

// Adds the view's charge density to `density`.
void deposit_charge(Simulation *sim, SpeciesView view, FieldArray *density);
