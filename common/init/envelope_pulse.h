// Puts the pulses with model = envelope or potential on the grid.
#pragma once

#include "common/step/simulation.h"

// Adds the deck's envelope pulses, in the plasma that is loaded already.
void add_envelopes(Simulation *sim);
