// Loads a species on its lattice: see kernels/particles/lattice.h.
#pragma once

#include "common/state/state.h"
#include "kernels/device.h"

typedef struct Loader Loader;

Loader *loader_create(const Deck *deck, const Grid *grid, const ParticleGrid *particles, int species);
void loader_free(Loader *loader);

// The speed of the lattice over c: the species' own along z, if that is the same everywhere.
double loader_speed(const Loader *loader);

// Appends the slices that are in the state's region and not yet loaded.
void load_slices(Loader *loader, State *state);

// The same slices, for a device to load.
Loading plan_loading(Loader *loader, State *state);

// Names the formula that a device has refused at this site.
_Noreturn void fail_loading(const Loader *loader, Site site);
