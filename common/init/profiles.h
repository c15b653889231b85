// A pulse in the plane of its focus, from its profile or its file. A new profile is a case in profiles.c.
#pragma once

#include "common/deck/deck.h"
#include "common/input/laser_plane.h"

// Without its chirp. The caller frees the values.
LaserPlane pulse_plane(const LaserSettings *laser);

// The rms radius over that of a Gaussian of the same waist: at the focus, and far from it.
double profile_width(const LaserSettings *laser, bool far);
