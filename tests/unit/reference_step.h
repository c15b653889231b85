// The plain scalar driver: the kernels' bodies, one particle or node at a time, on whole-grid arrays.
// It has no tiles, patches, vectors or threads, and is what the tuned path is tested against.
#pragma once

#include "common/step/simulation.h"

// Pushes every particle of a state at a whole step. `fields` are those to gather.
void reference_push(Simulation *sim, const FieldArray *fields);

// Deposits the raw currents of a state after its push.
void reference_deposit(Simulation *sim);

// Sums both exponentials to convergence, for a state after its correction. The box must be periodic, and its
// wall must reflect.
void reference_maxwell(State *state, const FieldArray *jz_slope);
