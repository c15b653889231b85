// Gathers the fields and advances the particles of one range.
#pragma once

#include "kernels/push/field_patch.h"

// Also sets the attributes that last until the deposit.
void push_range(const ParticleGrid *grid, const FieldPatch *patch, const ParticleRange *range);

// One more substep, for a range that has been pushed: see substeps.h.
void push_range_again(const ParticleGrid *grid, const FieldArray *fields, const ParticleRange *range);
