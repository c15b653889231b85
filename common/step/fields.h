// The stage that advances E and B, moves the window and ends the step.
#pragma once

#include "common/step/simulation.h"

void advance_fields(Simulation *sim);
