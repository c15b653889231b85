// The rings of a plasma slice, with weights that make a uniform plasma deposit a uniform density.
#pragma once

#include "common/state/grid.h"
#include "kernels/particles/lattice.h"
#include "kernels/particles/particle_grid.h"

// `per_row` rings for each row up to the wall. The caller frees them.
PlasmaRing *plasma_rings(const Grid *grid, const ParticleGrid *particles, int per_row);
