// The laser's amplitude, measured from mode 1 of E.
//
// It is the envelope of the transverse field over m c omega0 / e, with the first laser's omega0. For any
// polarization it is the major axis of the ellipse, so it equals the deck's a0.
#pragma once

#include "common/state/state.h"

bool has_laser(const State *state);

// The peak of the amplitude on the axis, in the box. NaN without a laser.
double laser_a0(State *state);

// The amplitude on the primary nodes, as one slot with the grid's rows and columns. It needs a laser.
Planes laser_amplitude(State *state);
