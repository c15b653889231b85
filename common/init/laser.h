// Puts the deck's pulses with model = field into E and B.
#pragma once

#include "common/step/simulation.h"

// The fields must be zero before.
void add_lasers(Simulation *sim);
