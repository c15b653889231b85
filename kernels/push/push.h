// Gathers the fields and advances the particles of one range.
#pragma once

#include "kernels/push/field_patch.h"

// Also sets the attributes that last until the deposit.
void push_range(const ParticleGrid *grid, const FieldPatch *patch, const ParticleRange *range);
