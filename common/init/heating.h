// Estimates of how fast the scheme itself feeds energy to plasma.
#pragma once

#include "common/state/grid.h"

// The logarithm of the factor by which the grid heats a species while it is in the box.
double grid_heating(const Deck *deck, const Grid *grid, const SpeciesSettings *species, double kp2);

// In the code's units.
double debye_length(const SpeciesSettings *species, double kp2);

// The logarithm of the factor by which plasma amplifies light that crosses several rows in a step.
double long_step_growth(const Deck *deck, const Grid *grid, double kp2);
