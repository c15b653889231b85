// The patches that ranges deposit on, and their sum on the grid.
#pragma once

#include <math.h>

#include "kernels/deposit/far_paths.h"
#include "kernels/fields/field_array.h"
#include "kernels/particles/particle_grid.h"
#include "kernels/particles/ranges.h"

// A patch is [vector][row][column] vectors. The vectors of a node hold four channels for each slot.
// It reaches past its tile by as much as a particle's shape can, a step after the particle was in the tile.
enum { PATCH_BEHIND = 3, PATCH_COLUMNS = PATCH_BEHIND + TILE_COLUMNS + 3 };

// A particle is at most half a row beyond its tile's nodes, and then moves. The rest is for rounding.
HOST_DEVICE int patch_rows_below(const ParticleGrid *grid)
{
    if (grid->furthest > 0)
        return grid->segments + 2;
    real fastest = is_boosted(grid->boost) ? grid->boost.gamma : 1; // across z
    return 1 + (int)ceil(0.51 + fastest * grid->dt * grid->inverse_dr);
}

typedef struct {
    int vectors, rows, rows_below;
    size_t size; // of one patch, in reals
    int capacity;
    real *values;
    // A range with fast particles takes a second patch, for the flux of Jz. These follow the first ones.
    int *flux_patch; // [patch]; 0 if it has none
    int taken;
    FarPaths *far; // [patch]: what did not fit on it
} DepositBuffers;

// Where each sum goes: the four channels, the susceptibility, and the flux of Jz.
enum { CHI_TARGET = 4, FLUX_TARGET, TARGET_COUNT };

typedef struct {
    FieldArray *array; // NULL to drop it
    bool polar;        // an r or theta component
} Target;

// Makes room for `count` patches.
void buffers_reserve(DepositBuffers *buffers, const ParticleGrid *grid, int count);
void buffers_free(DepositBuffers *buffers);

HOST_DEVICE real *patch_at(const DepositBuffers *buffers, int index)
{
    return buffers->values + index * buffers->size;
}

// Zeroes the patch of range `index`.
void buffers_start(const DepositBuffers *buffers, int index);

// Its second patch, which the first call zeroes.
real *buffers_flux(DepositBuffers *buffers, int index);

// Where a patch lies. Patches are summed in the order of these members.
typedef struct {
    int row, view, column; // as in its range
    int patch;
} Spot;

typedef struct {
    Spot *spots;
    int count;
} Spots;

// Adds the patches to the targets, as densities. The targets' ends are left open.
void buffers_sum(const DepositBuffers *buffers, const ParticleGrid *grid, Spots spots, const Target *targets);
