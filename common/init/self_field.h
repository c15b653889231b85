// The field of a charge that moves as a whole along z.
#pragma once

#include "common/step/simulation.h"

// Adds it to E and B. `density` is as deposited, and `speed` is over c. A solve that leaves a residual fails
// with STATUS_RUN_FAILED, naming `section`.
void add_self_field(Simulation *sim, FieldArray *density, double speed, const char *section);

// Adds the parts of a field that lie in the plane, from phi and from Az on the staggered columns.
void add_planar_fields(const Maxwell *maxwell, const FieldArray *phi, const FieldArray *a_z, EMFields *em);
