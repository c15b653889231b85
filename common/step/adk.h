// The tunnelling rates of Ammosov, Delone and Krainov.
#pragma once

#include "common/state/grid.h"
#include "kernels/push/ionization.h"

// It has no levels unless the species is ionized. Each step sets its `step`, and the caller frees the levels.
Ionization ionization_create(const Deck *deck, const Grid *grid, int species);

// How many electrons an ion of the species is likely to lose in this field, over this time.
int levels_lost(const Ionization *rule, int charge_state, double field, double time);
