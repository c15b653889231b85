// Loads a species on its lattice: see kernels/particles/lattice.h.
#pragma once

#include "common/state/state.h"
#include "kernels/device.h"

typedef struct PlasmaInjector PlasmaInjector;

PlasmaInjector *injector_create(const State *state, const ParticleGrid *particles, int species);
void injector_free(PlasmaInjector *injector);

bool injector_drifts(const PlasmaInjector *injector);
bool injector_reaches_wall(const PlasmaInjector *injector);

// The mean of q^2 n / (m gamma) round the outermost ring, in a cell that is counted as tiles are.
double outermost_susceptibility(const PlasmaInjector *injector, const State *state, int64_t cell);

// Moves each line of the lattice by a step.
void drift_lattice(const PlasmaInjector *injector, State *state);

// Appends the slices that are in the state's region and not yet loaded.
void load_slices(PlasmaInjector *injector, State *state);

// The same slices, for a device to load. The plan lasts until the next.
Loading plan_loading(PlasmaInjector *injector, State *state);

// Names the formula that a device has refused at this site.
_Noreturn void fail_loading(const PlasmaInjector *injector, Site site);
