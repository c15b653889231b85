// Loads a species on its lattice: see kernels/particles/lattice.h.
#pragma once

#include "common/state/state.h"
#include "kernels/device.h"

typedef struct Loader Loader;

Loader *loader_create(const Deck *deck, const Grid *grid, const ParticleGrid *particles, int species);
void loader_free(Loader *loader);

bool loader_drifts(const Loader *loader);
bool loader_reaches_wall(const Loader *loader);

// The mean of q^2 n / (m gamma) round the outermost ring, in a cell that is counted as tiles are.
double outermost_susceptibility(const Loader *loader, const State *state, int64_t cell);

// Moves each line of the lattice by a step.
void drift_lattice(const Loader *loader, State *state);

// Appends the slices that are in the state's region and not yet loaded.
void load_slices(Loader *loader, State *state);

// The same slices, for a device to load. The plan lasts until the next.
Loading plan_loading(Loader *loader, State *state);

// Names the formula that a device has refused at this site.
_Noreturn void fail_loading(const Loader *loader, Site site);
