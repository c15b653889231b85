// Puts a beam in the box at step 0, with its own field.
#pragma once

#include "common/step/simulation.h"

// It warns of particles that miss the box, and of a beam that has none in it.
void add_beam(Simulation *sim, int species);

// Of the speed along z, over c, and of gamma, at step 0. It reads the beam's file.
typedef struct {
    double speed, gamma;
} BeamMeans;

BeamMeans beam_means(const Deck *deck, int species);
