// The laser's amplitude a, whatever its model. It equals the deck's a0 for any polarization.
//
// For the field model it comes from mode 1 of E: the major axis of the ellipse that the transverse field
// draws, over m c omega0 / e with the first such laser's omega0. For the others it is the envelope's modulus.
// With both kinds of laser it is the larger.
#pragma once

#include "common/state/state.h"

// The amplitude on the primary nodes, as one slot with the grid's rows and all its columns.
Planes laser_amplitude(State *state);

// The same on the axis, as one row.
Planes laser_amplitude_on_axis(State *state);
