// Prepares the arrays that particles gather: on the primary nodes, compensated, and supersampled if asked.
#pragma once

#include "common/step/simulation.h"

// The six fields and then, with an envelope, the PHI_COUNT arrays of its potential. The solver owns them.
const FieldArray *prepare_gather_fields(Simulation *sim);

// The same, after that call, with PHI_INTENSITY.
void ionizing_fields(Simulation *sim, FieldArray array[MOST_GATHERED]);
