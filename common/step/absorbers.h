// The layers that absorb waves beyond the ends of the box and beyond its wall.
#pragma once

#include "common/state/grid.h"
#include "kernels/fields/envelope.h"

// The factor by which a step damps each column's primary or staggered node. `window` is from
// window_over_light(). The caller frees it.
real *end_damping(const Grid *grid, double window, bool staggered);

// The wall's largest rate of damping, for E and B and for an envelope: zero if it reflects.
double wall_strength(const Grid *grid);
double envelope_wall_strength(const Grid *grid, double wavenumber);

// Both are for each row of the wall, and the caller frees them.
Absorption *wall_absorption(const Grid *grid, double strength, bool staggered);
WallRates *wall_rates(const Grid *grid, int component);
