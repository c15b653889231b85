// The laser's amplitude a, whatever its model. A Gaussian's peak is the deck's a0 for any polarization.
//
// For the field model it is the major axis of the ellipse that the transverse E draws, over m c omega0 / e
// with the first such laser's omega0. For the others it is the envelope's modulus. With both kinds it is the
// larger.
#pragma once

#include "common/step/simulation.h"

// On the primary nodes, with the grid's rows and all its columns. Its slots add up to the amplitude only in
// the plane through the axis at the angle `theta`.
FieldArray laser_amplitude(Simulation *sim, double theta);

// On the axis, as one row.
FieldArray laser_amplitude_on_axis(Simulation *sim);

// On the line along z through its peak, as one row. If the light is taken to be `round`, only mode 1 is read.
FieldArray laser_amplitude_through_peak(Simulation *sim, bool round);
