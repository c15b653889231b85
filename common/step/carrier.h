// Lets the carrier of a laser's envelope follow the pulse's spectrum, so that the envelope stays smooth.
#pragma once

#include "common/step/simulation.h"

// Every few steps, moves the carrier to the middle of the spectrum if that has left it. The light stays as it
// is. The envelope must be at the fields' time. A move rebuilds the solver.
void follow_carrier(Simulation *sim);

// A state's carrier_shift is a whole multiple of this.
double carrier_notch(const Grid *grid);
