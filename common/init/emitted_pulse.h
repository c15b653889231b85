// The pulses that an antenna emits.
#pragma once

#include "common/state/state.h"

// Gives the state the waves of each, on its sheet. It comes before the solver is made.
void prepare_antennas(State *state);
void prepare_antenna(State *state, int laser);

// For a harmonic that an antenna does not emit.
void store_no_waves(State *state, int laser, int harmonic);
