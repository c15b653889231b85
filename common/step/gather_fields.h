// Prepares the arrays that particles gather: on the primary nodes, compensated, and supersampled if asked.
#pragma once

#include "common/step/solver.h"

// The six fields and then, with an envelope, the PHI_COUNT arrays of its potential. The solver owns them.
const FieldArray *prepare_gather_fields(State *state);

// The same, after that call, with PHI_INTENSITY.
void ionizing_fields(State *state, FieldArray array[MOST_GATHERED]);
