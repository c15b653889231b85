// High-pass filters that keep only the finest waves of the grid: those of under four cells, to which
// particles hardly couple.
#pragma once

#include "common/state/grid.h"
#include "kernels/fields/band.h"
#include "kernels/fields/stencil.h"

Stencil finest_along_z(void);

// For a quantity that is even or odd across the axis. It acts on the box's rows alone.
Band finest_along_r(const Grid *grid, bool odd);
