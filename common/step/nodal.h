// Interpolates staggered quantities to the primary nodes.
#pragma once

#include "common/step/simulation.h"

// The ends of `out` are closed.
void to_nodal(Simulation *sim, const Quantity *quantity, FieldArray *out);

// The same, with the filters that come before the gather.
void to_nodal_for_gather(const Solver *solver, const Quantity *quantity, FieldArray *out);
