#pragma once

#include "kernels/fields/planes.h"
#include "kernels/particles/particle_grid.h"
#include "kernels/particles/pieces.h"

// A copy of the fields around one tile, with each node's components side by side.
typedef struct FieldPatch FieldPatch;

FieldPatch *field_patch_create(const ParticleGrid *grid);

// `fields` are the gathered_count() planes, with their ends closed.
void field_patch_fill(FieldPatch *patch, const ParticleGrid *grid, const Planes *fields, const Piece *piece);
