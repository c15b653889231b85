// The fields at any radius, in the columns of one tile: a patch for each row of tiles, filled when first
// needed.
#pragma once

#include "kernels/particles/shape.h"
#include "kernels/push/field_patch.h"

typedef struct {
    const FieldArray *fields;
    FieldPatch **patches; // [row of tiles]
    int count;
} FieldStrip;

FieldStrip field_strip_create(const ParticleGrid *grid, const FieldArray *fields);
void field_strip_free(FieldStrip *strip);

// As gather(), for the first `count` lanes, which lie in the columns of `range`. Beyond the wall the values
// are 0.
void gather_from_strip(FieldStrip *strip, const ParticleGrid *grid, const ParticleRange *range,
                       const Vector *position, int count, lanes *values);
