// Ionizes the ions of one species, before a push.
#pragma once

#include "kernels/particles/particle_grid.h"
#include "kernels/particles/ranges.h"
#include "kernels/push/ionization.h"

// `fields` are the gathered arrays, with PHI_INTENSITY. Each tile of `electrons` gains those of its ions, in
// their order.
void ionize(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *ions,
            const Ionization *rule, Tiles *electrons);
