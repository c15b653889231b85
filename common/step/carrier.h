// Lets the carrier of a laser's envelope follow the pulse's spectrum, so that the envelope stays smooth.
#pragma once

#include "common/state/state.h"

// Of a state's carrier_shift. Both are zero unless there is a laser with model = envelope.
typedef struct {
    double lowest, highest;
} CarrierRange;

CarrierRange carrier_range(const Deck *deck);

// Every few steps, moves the carrier to the middle of the spectrum if that has left it. The light stays as it
// is. The envelope must be at the fields' time. A move drops the solver.
void follow_carrier(State *state);
