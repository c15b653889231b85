#pragma once

#include "kernels/fields/field_array.h"
#include "kernels/particles/particle_grid.h"
#include "kernels/particles/ranges.h"

// A copy of the fields around one tile, with each node's components side by side.
typedef struct FieldPatch FieldPatch;

FieldPatch *field_patch_create(const ParticleGrid *grid);

// `fields` are the gathered_count() arrays, with their ends closed.
void field_patch_fill(FieldPatch *patch, const ParticleGrid *grid, const FieldArray *fields,
                      const ParticleRange *range);
