// The stage that advances the laser's envelope, if there is one.
#pragma once

#include "common/step/simulation.h"

void advance_envelope(Simulation *sim);
