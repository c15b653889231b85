// Moves particles to, from and within a device, which keeps a species as one long tile.
#include <stdlib.h>
#include <string.h>

#include "kernels/base/memory.h"
#include "kernels/particles/on_device.h"

// The id counts as one more array, after the attributes.
static char *array_of(const Tile *tile, int array, size_t *size)
{
    *size = array == P_ID ? sizeof(uint64_t) : sizeof(real);
    return array == P_ID ? (char *)tile->id : (char *)tile->attribute[array];
}

// Between the host's tiles and one array that holds them in a row.
static void copy_row(const Tiles *tiles, const size_t *start, int array, char *row, bool packing)
{
#pragma omp parallel for schedule(dynamic, 8)
    for (int t = 0; t < tiles->along * tiles->across; t++) {
        size_t size = 0, count = tiles->tiles[t].count;
        char *own = array_of(&tiles->tiles[t], array, &size), *shared = row + start[t] * size;
        if (count > 0)
            memcpy(packing ? shared : own, packing ? own : shared, count * size);
    }
}

// Where each tile begins if the particles are in one row, and last their count. Sets `row` if a device has
// them.
static size_t *starts_of(const Tiles *tiles, Tile *row)
{
    int count = tiles->along * tiles->across;
    size_t *start = allocate((size_t)count + 1, sizeof *start);
    for (int t = 0; t < count; t++)
        start[t + 1] = start[t] + tiles->tiles[t].count;
    *row = tiles->device ? tiles->device->particles->tiles_view(tiles, start) : (Tile){0};
    return start;
}

uint64_t *tile_counts(const Tiles *tiles)
{
    Tile row;
    size_t *start = starts_of(tiles, &row), count = (size_t)tiles->along * tiles->across;
    uint64_t *counts = allocate(count, sizeof *counts);
    for (size_t t = 0; t < count; t++)
        counts[t] = start[t + 1] - start[t];
    free(start);
    return counts;
}

static void fetch_tile(const Device *device, const Tile *row, size_t first, size_t count, Tile *tile)
{
    tile_resize(tile, count, tile->present);
    for (int array = 0; array <= P_ID && count > 0; array = next_attribute(tile->present, array + 1)) {
        size_t size = 0;
        const char *in = array_of(row, array, &size);
        char *out = array_of(tile, array, &size);
        device->copy(out, in + first * size, count * size);
    }
}

void tiles_fetch(Tiles *to, const Device *device, const Tile *row, const size_t *start, AttributeSet present)
{
    int tiles = to->along * to->across;
    for (int t = 0; t < tiles; t++)
        tile_resize(&to->tiles[t], start[t + 1] - start[t], present);
    char *fetched = allocate_untouched(start[tiles], sizeof(uint64_t));
    for (int array = 0; array <= P_ID && start[tiles] > 0; array = next_attribute(present, array + 1)) {
        size_t size = 0;
        const char *in = array_of(row, array, &size);
        device->copy(fetched, in, start[tiles] * size);
        copy_row(to, start, array, fetched, false);
    }
    free(fetched);
}

Tiles tiles_take_outside(Tiles *tiles, Strips kept)
{
    Tiles taken = tiles_like(tiles);
    Tile row;
    size_t *start = starts_of(tiles, &row);
    for (int t = 0; t < tiles->along * tiles->across; t++) {
        if (strips_hold(kept, tiles, t / tiles->across))
            continue;
        if (tiles->device) {
            fetch_tile(tiles->device, &row, start[t], start[t + 1] - start[t], &taken.tiles[t]);
        } else {
            taken.tiles[t] = tiles->tiles[t];
            tiles->tiles[t] = (Tile){.present = tiles->lasting};
        }
    }
    if (tiles->device)
        tiles->device->particles->tiles_trim(tiles, start[(kept.begin - tiles->first) * tiles->across],
                                             start[(kept.end - tiles->first) * tiles->across]);
    free(start);
    return taken;
}

void tiles_copy(Tiles *to, const Tiles *from, AttributeSet present)
{
    int tiles = from->along * from->across;
    Tile source;
    size_t *start = starts_of(from, &source);
    to->first = from->first;
    if (from->device && !to->device) {
        tiles_fetch(to, from->device, &source, start, present);
        free(start);
        return;
    }
    Tile target = to->device ? to->device->particles->tiles_resize(to, start, present) : (Tile){0};
    for (int t = 0; t < tiles && !to->device; t++)
        tile_resize(&to->tiles[t], start[t + 1] - start[t], present);

    size_t count = start[tiles], size = 0;
    char *row = allocate_untouched(to->device && from->device ? 0 : count, sizeof(uint64_t));
    for (int array = 0; array <= P_ID && count > 0; array = next_attribute(present, array + 1)) {
        char *in = array_of(&source, array, &size), *out = array_of(&target, array, &size);
        if (!from->device)
            copy_row(from, start, array, row, true);
        if (to->device)
            to->device->copy(out, in ? in : row, count * size);
        else
            copy_row(to, start, array, row, false);
    }
    free(row);
    free(start);
}
