#include "kernels/particles/sieve.h"

#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/particles/on_device.h"

static bool may_keep(const Sieve *sieve, int64_t edge)
{
    const Lapse widest = tile_lapse(sieve, edge);
    return lapse_is_wanted(sieve, widest) || due_within(sieve->orbits, widest.begin, widest.end);
}

static void sift_tile(const Tile *tile, int64_t edge, const Sieve *sieve, AttributeSet present, Tile *kept)
{
    size_t *chosen = allocate_untouched(tile->count, sizeof *chosen), count = 0;
    for (size_t i = 0; i < tile->count; i++)
        if (sieve_keeps(sieve, tile, i, edge))
            chosen[count++] = i;
    tile_resize(kept, count, present);
    for (size_t n = 0; n < count; n++)
        kept->id[n] = tile->id[chosen[n]];
    FOR_EACH_ATTRIBUTE (a, present)
        for (size_t n = 0; n < count; n++)
            kept->attribute[a][n] = tile->attribute[a][chosen[n]];
    free(chosen);
}

Tiles tiles_sift(const Tiles *tiles, const Sieve *sieve, AttributeSet present)
{
    Tiles kept = tiles_like(tiles);
    int count = tiles->along * tiles->across;
    if (tiles->device) {
        size_t *start = allocate((size_t)count + 1, sizeof *start);
        const Tile row = tiles->device->particles->sift(tiles, *sieve, present, start);
        tiles_fetch(&kept, tiles->device, &row, start, present);
        free(start);
        return kept;
    }
#pragma omp parallel for schedule(dynamic, 4)
    for (int t = 0; t < count; t++) {
        int64_t edge = (tiles->first + t / tiles->across) * TILE_COLUMNS;
        if (tiles->tiles[t].count > 0 && may_keep(sieve, edge))
            sift_tile(&tiles->tiles[t], edge, sieve, present, &kept.tiles[t]);
    }
    return kept;
}
