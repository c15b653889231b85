// Prepares the planes that particles gather: on the primary nodes, compensated, and supersampled if asked.
#pragma once

#include "common/solver/solver.h"

// The six fields and then, with an envelope, the PHI_COUNT planes of its potential. The solver owns them.
const Planes *gathered_planes(State *state);

// The same, after that call, with PHI_INTENSITY.
void ionizing_planes(State *state, Planes planes[MOST_GATHERED]);
