#include "kernels/deposit/deposit_buffers.h"

#include <limits.h>
#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/deposit/footprint.h"

void buffers_reserve(DepositBuffers *buffers, const ParticleGrid *grid, int count)
{
    buffers->vectors = groups_of(LANES, (grid->slots + grid->envelope) * CHANNELS);
    buffers->rows_below = patch_rows_below(grid);
    buffers->rows = TILE_ROWS + 2 * buffers->rows_below;
    buffers->size = (size_t)buffers->vectors * buffers->rows * PATCH_COLUMNS * LANES;
    if (count > buffers->capacity) {
        buffers_free(buffers);
        buffers->capacity = count + count / 16;
        buffers->values = allocate_untouched(2 * buffers->size * buffers->capacity, sizeof(real));
        buffers->flux_patch = allocate((size_t)buffers->capacity, sizeof(int));
        buffers->far = allocate((size_t)buffers->capacity, sizeof(FarPaths));
    }
    buffers->taken = count;
    for (int p = 0; p < count; p++)
        buffers->flux_patch[p] = 0;
}

void buffers_free(DepositBuffers *buffers)
{
    free(buffers->values);
    free(buffers->flux_patch);
    free(buffers->far);
}

void buffers_start(const DepositBuffers *buffers, int index)
{
    memset(patch_at(buffers, index), 0, buffers->size * sizeof(real));
}

real *buffers_flux(DepositBuffers *buffers, int index)
{
    int *own = &buffers->flux_patch[index];
    if (*own == 0) {
#pragma omp atomic capture
        *own = buffers->taken++;
        buffers_start(buffers, *own);
    }
    return patch_at(buffers, *own);
}

// One row of the grid, in the patches' layout. Only the columns from `begin` to `end` are not zero.
typedef struct {
    lanes *nodes; // [vector][length], with column 0 at GUARD_CELLS
    int length, begin, end;
} Line;

static int first_spot_from(Spots spots, int row)
{
    int low = 0, high = spots.count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (spots.spots[middle].row < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// Adds what every patch has on `row`, which may be a ghost row, times each vector's signs.
static void add_row(const DepositBuffers *buffers, Spots spots, int row, const lanes *signs, Line *line)
{
    int top = row + buffers->rows_below;
    for (int p = first_spot_from(spots, top - buffers->rows + 1); p < spots.count; p++) {
        const Spot *spot = &spots.spots[p];
        if (spot->row > top)
            break;
        int column = spot->column - PATCH_BEHIND;
        line->begin = smaller(line->begin, column);
        line->end = larger(line->end, column + PATCH_COLUMNS);
        for (int v = 0; v < buffers->vectors; v++) {
            const lanes *from = (const lanes *)patch_at(buffers, spot->patch) +
                                (v * buffers->rows + top - spot->row) * PATCH_COLUMNS;
            lanes *to = line->nodes + (ptrdiff_t)v * line->length + GUARD_CELLS + column;
            lanes sign = signs ? signs[v] : lanes_of(1);
            for (int i = 0; i < PATCH_COLUMNS; i++)
                to[i] += sign * from[i];
        }
    }
}

// Where one of a node's values goes: its arrays are NULL if nowhere.
static Target target_of(const ParticleGrid *grid, const Target *targets, int value, int *slot)
{
    int beyond = value - grid->slots * CHANNELS;
    *slot = beyond < 0 ? value / CHANNELS : 0;
    return beyond < 0 ? targets[value % CHANNELS] : beyond == 0 ? targets[CHI_TARGET] : (Target){0};
}

// Moves a line's sums to the targets, and leaves it zero.
static void empty_line(const ParticleGrid *grid, int vectors, int row, const Target *targets, Line *line)
{
    int columns = line->length - 2 * GUARD_CELLS;
    for (int v = 0; v < vectors && line->begin < line->end; v++) {
        lanes *nodes = line->nodes + (ptrdiff_t)v * line->length + GUARD_CELLS;
        for (int l = 0; l < LANES; l++) {
            int slot = 0;
            const FieldArray *array = target_of(grid, targets, v * LANES + l, &slot).array;
            if (!array)
                continue;
            real *to = field_row(array, slot, row), spread = grid->spread[row];
            for (int i = larger(line->begin, 0); i < smaller(line->end, columns); i++)
                to[i] = to[i] + spread * nodes[i][l] + 0; // never -0, which a wider line would turn into +0
            for (int i = line->begin; i < 0 && grid->wraps; i++)
                to[wrapped(i, columns)] += spread * nodes[i][l];
            for (int i = columns; i < line->end && grid->wraps; i++)
                to[wrapped(i, columns)] += spread * nodes[i][l];
        }
        memset(nodes + line->begin, 0, (line->end - line->begin) * sizeof(lanes));
    }
}

static void sum_spots(const DepositBuffers *buffers, const ParticleGrid *grid, Spots spots,
                      const Target *targets, int columns)
{
    if (spots.count == 0)
        return;
    lanes axis_signs[buffers->vectors];
    for (int value = 0; value < buffers->vectors * LANES; value++) {
        int slot = 0;
        bool polar = target_of(grid, targets, value, &slot).polar;
        axis_signs[value / LANES][value % LANES] = (real)axis_fold_sign(slot, polar);
    }
#pragma omp parallel
    {
        Line line = {.length = columns + 2 * GUARD_CELLS};
        line.nodes = allocate((size_t)buffers->vectors * line.length, sizeof(lanes));
#pragma omp for schedule(dynamic, 2)
        for (int row = 0; row < grid->nr; row++) {
            line.begin = INT_MAX;
            line.end = INT_MIN;
            add_row(buffers, spots, row, NULL, &line);
            add_row(buffers, spots, -1 - row, axis_signs, &line);
            add_row(buffers, spots, 2 * grid->nr - 1 - row, NULL, &line);
            empty_line(grid, buffers->vectors, row, targets, &line);
        }
        free(line.nodes);
    }
}

void buffers_sum(const DepositBuffers *buffers, const ParticleGrid *grid, Spots spots, const Target *targets)
{
    int columns = targets->array->columns;
    sum_spots(buffers, grid, spots, targets, columns);
    Spots fast = {reallocate(NULL, (size_t)spots.count, sizeof(Spot)), 0};
    for (int p = 0; p < spots.count; p++) {
        Spot spot = spots.spots[p];
        spot.patch = buffers->flux_patch[spot.patch];
        if (spot.patch)
            fast.spots[fast.count++] = spot;
    }
    sum_spots(buffers, grid, fast, (const Target[TARGET_COUNT]){[J_Z] = targets[FLUX_TARGET]}, columns);
    free(fast.spots);
}
