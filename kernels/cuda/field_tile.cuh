// Stencils on a tile of a plane. A block copies the tile and its guard cells to shared memory, and each
// thread then sums BAND_ROWS rows of one column. Every thread of the block must make the same calls.
#pragma once

#include "kernels/cuda/runtime.cuh"

enum { FIELD_TILE_COLUMNS = 64, ROW_GROUPS = 4, FIELD_TILE_ROWS = ROW_GROUPS * BAND_ROWS };
enum { FIELD_TILE_THREADS = FIELD_TILE_COLUMNS * ROW_GROUPS };

// A thread's own nodes. It has no rows if it lies outside the plane.
struct Nodes {
    int row, rows, column;
};

inline __device__ Nodes own_nodes(const FieldArray &shape)
{
    int row = (int)(blockIdx.y * ROW_GROUPS + threadIdx.y) * BAND_ROWS;
    int column = (int)(blockIdx.x * FIELD_TILE_COLUMNS + threadIdx.x);
    return {row, column < shape.columns ? larger(0, smaller(BAND_ROWS, shape.rows - row)) : 0, column};
}

// NOLINTBEGIN(bugprone-macro-parentheses): `k` is declared
#define FOR_OWN_ROWS(k, nodes)                                                                               \
    FOR_UNROLLED (int k = 0; (k) < BAND_ROWS; (k)++)                                                         \
        if ((k) < (nodes).rows)
// NOLINTEND(bugprone-macro-parentheses)

inline Band mirror_band(const Band &band)
{
    size_t blocks = groups_of(BAND_ROWS, band.rows);
    return {band.rows, band.width, mirror(band.first, blocks), mirror(band.count, blocks),
            mirror(band.weights, blocks * band.width * BAND_ROWS)};
}

// `widest_band` is 0 if the kernel applies none.
template <class... Parameters, class... Arguments>
void launch_on_tiles(void (*kernel)(Parameters...), const FieldArray &shape, int depth, int widest_band,
                     const Arguments &...arguments)
{
    int radial = (FIELD_TILE_ROWS - BAND_ROWS + widest_band) * FIELD_TILE_COLUMNS;
    int axial = FIELD_TILE_ROWS * (GUARD_CELLS + FIELD_TILE_COLUMNS + GUARD_CELLS);
    dim3 grid(groups_of(FIELD_TILE_COLUMNS, shape.columns), groups_of(FIELD_TILE_ROWS, shape.rows), depth);
    launch(kernel, grid, dim3(FIELD_TILE_COLUMNS, ROW_GROUPS), larger(radial, axial) * sizeof(real),
           arguments...);
}

inline __device__ void radial_tile(const Band &band, const FieldArray &in, int slot, Nodes nodes,
                                   real sum[BAND_ROWS])
{
    int low = band.rows, high = 0, top = (int)blockIdx.y * ROW_GROUPS;
    for (int block = top; block < smaller(top + ROW_GROUPS, groups_of(BAND_ROWS, band.rows)); block++)
        if (band.count[block] > 0) {
            low = smaller(low, band.first[block]);
            high = larger(high, band.first[block] + band.count[block]);
        }
    real *tile = shared_memory<real>() + threadIdx.x;
    __syncthreads(); // the tile before is used up
    for (int row = low + (int)threadIdx.y; row < high && nodes.column < in.columns; row += ROW_GROUPS)
        tile[(row - low) * FIELD_TILE_COLUMNS] = field_row(&in, slot, row)[nodes.column];
    __syncthreads();

    FOR_UNROLLED (int k = 0; k < BAND_ROWS; k++)
        sum[k] = 0;
    if (nodes.rows == 0)
        return;
    int block = nodes.row / BAND_ROWS, first = band.first[block] - low, count = band.count[block];
    const real *weights = band_weights(&band, block);
    for (int j = 0; j < count; j++) {
        real value = tile[(first + j) * FIELD_TILE_COLUMNS];
        FOR_UNROLLED (int k = 0; k < BAND_ROWS; k++)
            sum[k] += weights[j * BAND_ROWS + k] * value;
    }
}

// `last_rows` is as in joined_row().
inline __device__ void axial_tile(const Stencil &stencil, const FieldArray &in, const FieldArray &last_rows,
                                  int slot, Nodes nodes, real sum[BAND_ROWS])
{
    int margin = larger(0, larger(stencil.ahead, stencil.behind) + stencil.pairs - 1);
    int width = margin + FIELD_TILE_COLUMNS + margin, left = (int)blockIdx.x * FIELD_TILE_COLUMNS - margin;
    real *tile = shared_memory<real>() + threadIdx.y * BAND_ROWS * width;
    __syncthreads(); // the tile before is used up
    for (int k = 0; k < smaller(BAND_ROWS, in.rows - nodes.row); k++) {
        const real *row = joined_row(&in, &last_rows, slot, nodes.row + k) + left;
        for (int i = (int)threadIdx.x; i < smaller(width, in.columns + margin - left);
             i += FIELD_TILE_COLUMNS)
            tile[k * width + i] = row[i];
    }
    __syncthreads();

    const real *own = tile + margin + threadIdx.x;
    FOR_UNROLLED (int k = 0; k < BAND_ROWS; k++)
        sum[k] = stencil.odd || k >= nodes.rows ? 0 : stencil.centre * own[k * width];
    for (int j = 0; j < stencil.pairs; j++)
        FOR_OWN_ROWS (k, nodes)
            sum[k] += STENCIL_PAIR(stencil.weight[j], stencil.odd, own[k * width + stencil.ahead + j],
                                   own[k * width - stencil.behind - j]);
}
