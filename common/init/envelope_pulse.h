// Puts the pulses with model = envelope or potential on the grid.
#pragma once

#include <complex.h>

#include "common/step/simulation.h"

// Adds the deck's envelope pulses, in the plasma that is loaded already.
void add_envelopes(Simulation *sim);

// Adds to the envelope and to its rate.
void add_envelope_node(State *state, int row, int column, double complex a, double complex rate);
