#include "kernels/deposit/patches.h"

#include <limits.h>
#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/deposit/footprint.h"

void patches_reserve(Patches *patches, const ParticleGrid *grid, int count)
{
    patches->vectors = groups_of(LANES, (grid->slots + grid->envelope) * CHANNELS);
    patches->rows_below = patch_rows_below(grid);
    patches->rows = TILE_ROWS + 2 * patches->rows_below;
    patches->size = (size_t)patches->vectors * patches->rows * PATCH_COLUMNS * LANES;
    if (count > patches->capacity) {
        patches_free(patches);
        patches->capacity = count + count / 16;
        patches->values = allocate_untouched(2 * patches->size * patches->capacity, sizeof(real));
        patches->flux_patch = allocate((size_t)patches->capacity, sizeof(int));
    }
    patches->taken = count;
    for (int p = 0; p < count; p++)
        patches->flux_patch[p] = 0;
}

void patches_free(Patches *patches)
{
    free(patches->values);
    free(patches->flux_patch);
}

void patches_start(const Patches *patches, int index)
{
    memset(patch_at(patches, index), 0, patches->size * sizeof(real));
}

real *patches_flux(Patches *patches, int index)
{
    int *own = &patches->flux_patch[index];
    if (*own == 0) {
#pragma omp atomic capture
        *own = patches->taken++;
        patches_start(patches, *own);
    }
    return patch_at(patches, *own);
}

// One row of the grid, in the patches' layout. Only the columns from `begin` to `end` are not zero.
typedef struct {
    lanes *nodes; // [vector][length], with column 0 at HALO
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
static void add_row(const Patches *patches, Spots spots, int row, const lanes *signs, Line *line)
{
    int top = row + patches->rows_below;
    for (int p = first_spot_from(spots, top - patches->rows + 1); p < spots.count; p++) {
        const Spot *spot = &spots.spots[p];
        if (spot->row > top)
            break;
        int column = spot->column - PATCH_BEHIND;
        line->begin = smaller(line->begin, column);
        line->end = larger(line->end, column + PATCH_COLUMNS);
        for (int v = 0; v < patches->vectors; v++) {
            const lanes *from = (const lanes *)patch_at(patches, spot->patch) +
                                (v * patches->rows + top - spot->row) * PATCH_COLUMNS;
            lanes *to = line->nodes + (ptrdiff_t)v * line->length + HALO + column;
            lanes sign = signs ? signs[v] : lanes_of(1);
            for (int i = 0; i < PATCH_COLUMNS; i++)
                to[i] += sign * from[i];
        }
    }
}

// Where one of a node's values goes: its planes are NULL if nowhere.
static Target target_of(const ParticleGrid *grid, const Target *targets, int value, int *slot)
{
    int beyond = value - grid->slots * CHANNELS;
    *slot = beyond < 0 ? value / CHANNELS : 0;
    return beyond < 0 ? targets[value % CHANNELS] : beyond == 0 ? targets[CHI_TARGET] : (Target){0};
}

// Moves a line's sums to the targets, and leaves it zero.
static void empty_line(const ParticleGrid *grid, int vectors, int row, const Target *targets, Line *line)
{
    int columns = line->length - 2 * HALO;
    for (int v = 0; v < vectors && line->begin < line->end; v++) {
        lanes *nodes = line->nodes + (ptrdiff_t)v * line->length + HALO;
        for (int l = 0; l < LANES; l++) {
            int slot = 0;
            const Planes *planes = target_of(grid, targets, v * LANES + l, &slot).planes;
            if (!planes)
                continue;
            real *to = planes_row(planes, slot, row), spread = grid->spread[row];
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

static void sum_spots(const Patches *patches, const ParticleGrid *grid, Spots spots, const Target *targets,
                      int columns)
{
    if (spots.count == 0)
        return;
    lanes axis_signs[patches->vectors];
    for (int value = 0; value < patches->vectors * LANES; value++) {
        int slot = 0;
        bool polar = target_of(grid, targets, value, &slot).polar;
        axis_signs[value / LANES][value % LANES] = (real)axis_fold_sign(slot, polar);
    }
#pragma omp parallel
    {
        Line line = {.length = columns + 2 * HALO};
        line.nodes = allocate((size_t)patches->vectors * line.length, sizeof(lanes));
#pragma omp for schedule(dynamic, 2)
        for (int row = 0; row < grid->nr; row++) {
            line.begin = INT_MAX;
            line.end = INT_MIN;
            add_row(patches, spots, row, NULL, &line);
            add_row(patches, spots, -1 - row, axis_signs, &line);
            add_row(patches, spots, 2 * grid->nr - 1 - row, NULL, &line);
            empty_line(grid, patches->vectors, row, targets, &line);
        }
        free(line.nodes);
    }
}

void patches_sum(const Patches *patches, const ParticleGrid *grid, Spots spots, const Target *targets)
{
    int columns = targets->planes->columns;
    sum_spots(patches, grid, spots, targets, columns);
    Spots fast = {reallocate(NULL, (size_t)spots.count, sizeof(Spot)), 0};
    for (int p = 0; p < spots.count; p++) {
        Spot spot = spots.spots[p];
        spot.patch = patches->flux_patch[spot.patch];
        if (spot.patch)
            fast.spots[fast.count++] = spot;
    }
    sum_spots(patches, grid, fast, (const Target[TARGET_COUNT]){[J_Z] = targets[FLUX_TARGET]}, columns);
    free(fast.spots);
}
