// What a particle's momentum means depends on the step and on the laser's model.
#pragma once

#include "common/input/pulse_image.h"
#include "common/step/simulation.h"

// Advances the momenta by this time, which may be negative, in the present fields.
void kick_particles(Simulation *sim, double time);

// The motion in a pulse of model = field.
typedef struct {
    const PulseImage *potential; // NULL if there is no such pulse
    double dt;                   // a momentum is the mean of those that lie half of this before and after
} Quiver;

// Between the true momentum and its mean over a cycle. `z` is the particle's, and `charge` is over its mass.
void remove_quiver(Quiver quiver, double charge, double z, Particle *particle);
void add_quiver(Quiver quiver, double charge, double z, Particle *particle);
