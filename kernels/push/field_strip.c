#include "kernels/push/field_strip.h"

#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/push/gather.h"

FieldStrip field_strip_create(const ParticleGrid *grid, const FieldArray *fields)
{
    int count = groups_of(TILE_ROWS, grid->nr);
    return (FieldStrip){fields, (FieldPatch **)allocate((size_t)count, sizeof(FieldPatch *)), count};
}

void field_strip_free(FieldStrip *strip)
{
    for (int t = 0; t < strip->count; t++)
        free(strip->patches[t]);
    free((void *)strip->patches);
}

static const FieldPatch *patch_of(FieldStrip *strip, const ParticleGrid *grid, const ParticleRange *tile)
{
    FieldPatch **patch = &strip->patches[tile->row / TILE_ROWS];
    if (!*patch) {
        *patch = field_patch_create(grid);
        field_patch_fill(*patch, grid, strip->fields, tile);
    }
    return *patch;
}

// All lanes gather from each patch that one of them needs, which is mostly the same.
void gather_from_strip(FieldStrip *strip, const ParticleGrid *grid, const ParticleRange *range,
                       const Vector *position, int count, lanes *values)
{
    lanes row = ring_at(grid, position->x, position->y).row, tile_row = tile_row_at(grid, row);
    lanes_mask waiting = is_within_wall(grid, row);
    memset(values, 0, gathered_values(grid) * sizeof *values);
    for (int l = 0; l < count; l++) {
        if (!waiting[l])
            continue;
        const ParticleRange tile = {.column = range->column, .row = TILE_ROWS * (int)tile_row[l]};
        const FieldPatch *patch = patch_of(strip, grid, &tile);
        lanes found[patch->vectors * LANES];
        Place place;
        locate(grid, patch, &tile, *position, &place);
        gather(patch, &place, found);
        lanes_mask served = waiting & (tile_row == tile_row[l]);
        for (int n = 0; n < patch->values; n++)
            values[n] = lanes_select(served, found[n], values[n]);
        waiting &= ~served;
    }
}
