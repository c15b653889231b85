// Loads a species on its lattice: see kernels/particles/lattice.h.
#pragma once

#include "common/state/state.h"
#include "kernels/particles/inject.h"

typedef struct PlasmaInjector PlasmaInjector;

PlasmaInjector *injector_create(const State *state, const ParticleGrid *particles, int species);
void injector_free(PlasmaInjector *injector);

const Lattice *injector_lattice(const PlasmaInjector *injector);

bool injector_drifts(const PlasmaInjector *injector);
bool injector_reaches_wall(const PlasmaInjector *injector);

// The mean of q^2 n / (m gamma) round the outermost ring, in a cell that is counted as tiles are.
double outermost_susceptibility(const PlasmaInjector *injector, const State *state, int64_t cell);

// Moves each line of the lattice by a step.
void drift_lattice(const PlasmaInjector *injector, State *state);

// The slices that are in the state's region and not yet loaded. The plan lasts until the next.
Loading plan_loading(PlasmaInjector *injector, State *state);

// Fails if the plan was refused, and names the formula.
void require_loaded(const PlasmaInjector *injector, Refusal refusal);
