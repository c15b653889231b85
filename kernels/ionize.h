// Ionizes the ions of one species, before a push.
#pragma once

#include "kernels/ionization.h"
#include "kernels/particle_grid.h"
#include "kernels/pieces.h"

// `fields` are the gathered planes, with PHI_INTENSITY. Each tile of `electrons` gains those of its ions, in
// their order.
void ionize(const ParticleGrid *grid, const Planes *fields, const Cloud *ions, const Ionization *rule,
            Tiles *electrons);
