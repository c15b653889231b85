// Where a particle is on the grid, and the weights that it gives the nodes around it.
#pragma once

#include "kernels/base/lanes.h"
#include "kernels/particles/particle_grid.h"
#include "kernels/particles/tiles.h"

typedef struct {
    lanes x, y, z;
} Vector;

// cos(m theta) and sin(m theta), times any amplitude.
typedef struct {
    lanes cos, sin;
} Phase;

// A position in the transverse plane. Primary row k is at row = k.
typedef struct {
    lanes row;
    Phase angle;
} Ring;

// The rows from the axis to r, times their height on the axis. Its slope falls along a smooth step.
HOST_DEVICE lanes unstretched(Stretch stretch, lanes r)
{
    lanes t = lanes_max((r - (real)stretch.from) * (real)stretch.inverse_width, lanes_of(0));
    lanes s = lanes_min(t, lanes_of(1)), s2 = s * s;
    return r - (real)(stretch.loss / stretch.inverse_width) * (s2 * s2 * ((real)2.5 - 3 * s + s2) + (t - s));
}

HOST_DEVICE lanes unstretched_slope(Stretch stretch, lanes r)
{
    lanes s = lanes_clamp((r - (real)stretch.from) * (real)stretch.inverse_width, 0, 1);
    return 1 - (real)stretch.loss * s * s * s * (10 - 15 * s + 6 * s * s);
}

HOST_DEVICE Ring ring_at(const ParticleGrid *grid, lanes x, lanes y)
{
    x += TINY_LENGTH; // gives a particle on the axis an angle
    // Rounded in one way at every point of a path, or plasma at rest would deposit a current.
    lanes r = lanes_sqrt(x * x + lanes_settled(y * y)), inverse = 1 / r;
    if (grid->stretch.loss > 0)
        r = unstretched(grid->stretch, r);
    return (Ring){r * grid->inverse_dr - (real)0.5, {x * inverse, y * inverse}};
}

HOST_DEVICE lanes_mask is_within_wall(const ParticleGrid *grid, lanes row)
{
    return row < (real)grid->nr - (real)0.5;
}

// The row of tiles that holds a ring's row, or else the last.
HOST_DEVICE lanes tile_row_at(const ParticleGrid *grid, lanes row)
{
    return lanes_floor(lanes_clamp(row + (real)0.5, 0, (real)(grid->nr - 1)) / (real)TILE_ROWS);
}

// Primary column i of a tile is at i.
HOST_DEVICE lanes column_at(lanes z_in_tile)
{
    return z_in_tile - (real)0.5;
}

// A row or column, on a grid that is `times` finer.
HOST_DEVICE lanes refined(lanes node, int times)
{
    return (real)times * node + (real)(times - 1) / 2;
}

// From mode m to mode m + 1.
HOST_DEVICE Phase phase_turn(Phase phase, Phase angle)
{
    return (Phase){phase.cos * angle.cos - phase.sin * angle.sin,
                   phase.sin * angle.cos + phase.cos * angle.sin};
}

// The B-spline of order 1 or 3 on the nodes -1, 0, 1 and 2, for a particle at 0 <= t <= 1.
HOST_DEVICE void shape_weights(int order, lanes t, lanes weight[4])
{
    lanes s = 1 - t;
    if (order == 1) {
        weight[0] = weight[3] = lanes_of(0);
        weight[1] = s;
        weight[2] = t;
        return;
    }
    lanes s2 = s * s, t2 = t * t;
    weight[0] = lanes_settled(s2 * (s * (real)(1.0 / 6))); // so that equal places give a difference of zero
    weight[1] = (real)(2.0 / 3) + t2 * (t * (real)0.5 - 1);
    weight[2] = (real)(2.0 / 3) + s2 * (s * (real)0.5 - 1);
    weight[3] = lanes_settled(t2 * (t * (real)(1.0 / 6)));
}
