// The stages that act on particles.
#pragma once

#include "common/step/simulation.h"

// Ionization comes first, so that new electrons take the step too.
void push_particles(Simulation *sim);
void deposit_currents(Simulation *sim);

// Both in one pass over the particles, on the host. Returns the seconds that went to the push.
double push_and_deposit(Simulation *sim);

// A species with what acts on it in this step.
SpeciesView view_to_push(Simulation *sim, int species);
