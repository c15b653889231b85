// The layers that absorb waves beyond the ends of the box and beyond its wall.
#pragma once

#include "common/setup/grid.h"
#include "kernels/maxwell.h"

// The factor by which a step damps each column's primary or staggered node. The caller frees it.
real *end_damping(const Grid *grid, double window, bool staggered);

// The wall's largest rate of damping: zero if it reflects.
double wall_strength(const Grid *grid);

// For each row of the wall. The caller frees it.
WallRates *wall_rates(const Grid *grid, int component);
