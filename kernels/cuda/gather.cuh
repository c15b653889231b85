// The gather. A block copies the fields around its tile to shared memory, and each thread takes one particle
// at a time.
//
// The copy is in layers of six arrays: one for each slot, and a last one for the envelope. Where not all of
// them fit, they take turns.
#pragma once

#include "kernels/cuda/resident.cuh"

#include "kernels/push/push_steps.h"

enum { GATHER_THREADS = 256 };

struct GatherJob {
    ParticleGrid grid;
    FieldArray fields[FIELD_COUNT + PHI_COUNT];
    RangeList list;
    int layers, layers_at_once;
    size_t shared_bytes;
    const real *first_z; // of each particle, for a substep after the first
};

inline GatherJob gather_job(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView &view)
{
    // Two blocks then share a multiprocessor of an A100. It holds 4 modes in double precision.
    const size_t wanted = 81 << 10;
    GatherJob job = {mirror_grid(grid), {}, range_list(view), grid->slots + grid->envelope};
    memcpy(job.fields, fields, gathered_count(grid) * sizeof(FieldArray));
    size_t layer_bytes = sizeof(real) * FIELD_COUNT * gathered_rows(grid) * gathered_columns(grid);
    size_t budget = wanted < shared_memory_limit() ? wanted : shared_memory_limit();
    job.layers_at_once = smaller(job.layers, (int)(budget / layer_bytes));
    job.shared_bytes = job.layers_at_once * layer_bytes;
    return job;
}

// Node (k, i) of the copy around a range's tile, in one component of a layer.
inline __device__ real node_value(const GatherJob &job, const ParticleRange &range, int layer, int component,
                                  int k, int i)
{
    const ParticleGrid *grid = &job.grid;
    int slot = layer < grid->slots ? layer : 0, plane = component + (layer < grid->slots ? 0 : FIELD_COUNT);
    int row = grid->refine_r * range.row - GATHER_MARGIN + k;
    int column = grid->refine_z * range.column - GATHER_MARGIN + i;
    real value = 0;
    if (plane < gathered_count(grid) && column < job.fields[0].columns + GATHER_OVERHANG)
        value = field_row(&job.fields[plane], slot, folded_row(row, grid->refine_r * grid->nr))[column];
    return row < 0 ? (real)axis_parity(slot_mode(slot), gathered_is_polar(plane)) * value : value;
}

// Shared memory is [layer][component][row][column].
inline __device__ void copy_layers(const GatherJob &job, const ParticleRange &range, int first, int count)
{
    int rows = gathered_rows(&job.grid), columns = gathered_columns(&job.grid);
    for (int n = (int)threadIdx.x; n < count * FIELD_COUNT * rows * columns; n += GATHER_THREADS) {
        int value = n / (rows * columns);
        shared_memory<real>()[n] = node_value(job, range, first + value / FIELD_COUNT, value % FIELD_COUNT,
                                              n / columns % rows, n % columns);
    }
}

// `node(component, k, i)` is one of the 4 x 4 that the particle reaches.
template <class Node>
inline __device__ void sum_reached(const Reach &reach, const Node &node, real values[FIELD_COUNT])
{
    FOR_UNROLLED (int c = 0; c < FIELD_COUNT; c++) {
        values[c] = 0;
        FOR_UNROLLED (int k = 0; k < 4; k++) {
            real along_z = 0;
            FOR_UNROLLED (int i = 0; i < 4; i++)
                along_z += reach.axial[i] * node(c, k, i);
            values[c] += reach.radial[k] * along_z;
        }
    }
}

inline __device__ void gather_layer(const ParticleGrid *grid, int layer, const Reach &reach,
                                    real values[FIELD_COUNT])
{
    int columns = gathered_columns(grid), plane = gathered_rows(grid) * columns;
    const real *first =
        shared_memory<real>() + layer * FIELD_COUNT * plane + (int)reach.row * columns + (int)reach.column;
    sum_reached(
        reach, [&](int c, int k, int i) { return first[c * plane + k * columns + i]; }, values);
}

// `phase` is that of the layer before, and becomes this one's.
inline __device__ void add_layer(const ParticleGrid *grid, int layer, const Reach &reach,
                                 const real values[FIELD_COUNT], Phase *phase, real field[FIELD_COUNT])
{
    if (layer > 0 && is_cos_slot(layer))
        *phase = phase_turn(*phase, reach.angle);
    if (layer < grid->slots)
        add_slot(field, is_cos_slot(layer) ? phase->cos : phase->sin, values);
}

// Calls use(range, index, e, b, laser, angle) for each particle of the block's range. `laser` is the
// envelope's values, if there is one.
template <class Use> inline __device__ void for_each_gathered(const GatherJob &job, const Use &use)
{
    const ParticleGrid *grid = &job.grid;
    const Span span = span_of(job.list, blockIdx.x);
    const ParticleRange range = range_of(job.list, span);
    for (unsigned begin = span.begin; begin < span.end; begin += GATHER_THREADS) {
        int index = (int)(begin + threadIdx.x);
        bool live = index < range.count;
        const Reach reach = reach_of(grid, &range, live ? load_vector(&range, P_X, index) : Vector{});
        real field[FIELD_COUNT] = {}, values[FIELD_COUNT] = {};
        Phase phase = {1, 0};
        for (int layer = 0; layer < job.layers; layer++) {
            int place = layer % job.layers_at_once;
            if (place == 0 && (begin == span.begin || job.layers_at_once < job.layers)) {
                __syncthreads(); // the layers before are used up
                copy_layers(job, range, layer, smaller(job.layers_at_once, job.layers - layer));
                __syncthreads();
            }
            if (!live)
                continue;
            gather_layer(grid, place, reach, values);
            add_layer(grid, layer, reach, values, &phase, field);
        }
        if (live)
            use(range, index, cartesian(field + E_R, reach.angle), cartesian(field + B_R, reach.angle),
                values, reach.angle);
    }
}

// The same for a substep after the first. A particle may have left its tile's rows, so it reads the whole
// arrays.
template <class Use> inline __device__ void for_each_gathered_again(const GatherJob &job, const Use &use)
{
    const ParticleGrid *grid = &job.grid;
    const Span span = span_of(job.list, blockIdx.x);
    ParticleRange range = range_of(job.list, span);
    for (int index = (int)(span.begin + threadIdx.x); index < range.count; index += GATHER_THREADS) {
        const Vector position = {range.attribute[P_X][index], range.attribute[P_Y][index],
                                 job.first_z[index]};
        real row = ring_at(grid, position.x, position.y).row, field[FIELD_COUNT] = {},
             values[FIELD_COUNT] = {};
        range.row = TILE_ROWS * (int)tile_row_at(grid, row);
        const Reach reach = reach_of(grid, &range, position);
        Phase phase = {1, 0};
        for (int layer = 0; layer < job.layers && is_within_wall(grid, row); layer++) {
            auto node = [&](int c, int k, int i) {
                return node_value(job, range, layer, c, (int)reach.row + k, (int)reach.column + i);
            };
            sum_reached(reach, node, values);
            add_layer(grid, layer, reach, values, &phase, field);
        }
        use(range, index, cartesian(field + E_R, reach.angle), cartesian(field + B_R, reach.angle), values,
            reach.angle);
    }
}
