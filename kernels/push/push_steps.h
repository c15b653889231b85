// The steps of a push, around the gather's own sums.
#pragma once

#include "kernels/push/boosted_push.h"

// The gather works on a copy of the fields that reaches this many nodes beyond a tile.
enum { GATHER_MARGIN = 2 };

// A tile may stick out of a rank's columns by half its width, and out of a periodic box by more. No particle
// reads further into the guard cells than this.
enum { GATHER_OVERHANG = GUARD_CELLS / 2 };

HOST_DEVICE int gathered_rows(const ParticleGrid *grid)
{
    return grid->refine_r * TILE_ROWS + 2 * GATHER_MARGIN;
}

HOST_DEVICE int gathered_columns(const ParticleGrid *grid)
{
    return grid->refine_z * TILE_COLUMNS + 2 * GATHER_MARGIN;
}

// The 4 x 4 nodes of that copy around a particle.
typedef struct {
    lanes row, column; // of the first
    lanes radial[4], axial[4];
    Phase angle;
} Reach;

HOST_DEVICE Reach reach_of(const ParticleGrid *grid, const ParticleRange *range, Vector position)
{
    Ring ring = ring_at(grid, position.x, position.y);
    lanes row = refined(ring.row - (real)range->row, grid->refine_r),
          column = refined(column_at(position.z), grid->refine_z);
    lanes k = lanes_floor(lanes_clamp(row, -1, (real)(grid->refine_r * TILE_ROWS - 1)));
    lanes i = lanes_floor(lanes_clamp(column, -1, (real)(grid->refine_z * TILE_COLUMNS - 1)));
    Reach reach = {.row = k + (GATHER_MARGIN - 1), .column = i + (GATHER_MARGIN - 1), .angle = ring.angle};
    shape_weights(grid->shape, row - k, reach.radial);
    shape_weights(grid->shape, column - i, reach.axial);
    return reach;
}

// `laser` is read only with an envelope.
HOST_DEVICE void accelerate(const ParticleGrid *grid, const ParticleRange *range, int index, Vector e,
                            Vector b, const Ponderomotive *laser)
{
    lanes half_kick =
        with_own_charge(range, index, range->charge / range->mass * grid->dt / (real)(2 * grid->substeps));
    Vector u = load_vector(range, P_UX, index), push = scaled(half_kick, e), turn = scaled(half_kick, b);
    u = grid->envelope ? ponderomotive_kicks(grid, u, push, turn, laser) : kicks(grid, u, push, turn);
    store_vector(range, P_UX, index, u);
}

HOST_DEVICE void move_by(const ParticleRange *range, int index, Vector by)
{
    Vector position = load_vector(range, P_X, index);
    store_vector(range, P_OLD_X, index, position);
#ifdef SINGLE_PRECISION
    Vector rest = load_vector(range, P_X_REST, index);
    store_vector(range, P_X, index, moved_with_rest(position, by, &rest));
    store_vector(range, P_X_REST, index, rest);
#else
    store_vector(range, P_X, index, plus(position, by));
#endif
}

// The old positions and momenta are to stay those before the first substep. Later ones write theirs
// elsewhere.
HOST_DEVICE void keep_first_substep(real *attribute[ATTRIBUTE_COUNT], real *elsewhere)
{
    for (int d = 0; d < 3; d++)
        attribute[P_OLD_X + d] = attribute[P_OLD_UX + d] = elsewhere;
}

// Also sets the attributes that last until the deposit.
HOST_DEVICE void move(const ParticleGrid *grid, const ParticleRange *range, int index,
                      const Ponderomotive *laser)
{
    Vector u = load_vector(range, P_UX, index);
    lanes inverse = grid->envelope ? drift_inverse_gamma(grid, u, laser) : inverse_gamma(u, lanes_of(1));
    if (grid->envelope)
        lanes_store(range->attribute[P_INVERSE_GAMMA] + index, inverse);
    move_by(range, index, drift(grid, u, inverse));
}
