// Puts a beam in the box at step 0, with its own field.
#pragma once

#include "common/step/simulation.h"

// It warns of particles that miss the box, and of a beam that has none in it.
void add_beam(Simulation *sim, int species);

// The cell, counted as tiles are, in which a particle of a bunch begins if it is at `z` at the run's start.
double starting_cell(const State *state, int species, double z);

// Of the speed along z, over c, and of gamma, at step 0; and the peaks of a Gaussian bunch with the same
// charge and rms sizes, in the code's units. It reads the beam's file.
typedef struct {
    double speed, gamma;
    double density, per_length;
} BeamMeans;

BeamMeans beam_means(const Deck *deck, int species);
