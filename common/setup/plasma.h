// Loads a species on a lattice: slices along z, rings in each slice, and particles round each ring.
//
// A particle depends only on the deck and on its place in the lattice, not on when it is loaded.
#pragma once

#include "common/state/state.h"
#include "kernels/particle_grid.h"

typedef struct Loader Loader;

Loader *loader_create(const Deck *deck, const Grid *grid, const ParticleGrid *particles, int species);
void loader_free(Loader *loader);

// The speed of the lattice over c: the species' own along z, if that is the same everywhere.
double loader_speed(const Loader *loader);

// Appends the slices that are in the state's region and not yet loaded.
void load_slices(Loader *loader, State *state);
