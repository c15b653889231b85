// Moves particles to, from and within a device, which keeps a species as one long tile.
#include <stdlib.h>
#include <string.h>

#include "kernels/device.h"
#include "kernels/memory.h"

// The id counts as one more array, after the attributes.
static char *array_of(const Tile *tile, int array, int attributes, size_t *size)
{
    *size = array == attributes ? sizeof(uint64_t) : sizeof(real);
    return array == attributes ? (char *)tile->id : (char *)tile->attribute[array];
}

// Between the host's tiles and one array that holds them in a row.
static void exchange(const Tiles *tiles, const size_t *start, int array, int attributes, char *row,
                     bool packing)
{
#pragma omp parallel for schedule(dynamic, 8)
    for (int t = 0; t < tiles->along * tiles->across; t++) {
        size_t size = 0, count = tiles->tiles[t].count;
        char *own = array_of(&tiles->tiles[t], array, attributes, &size), *shared = row + start[t] * size;
        if (count > 0)
            memcpy(packing ? shared : own, packing ? own : shared, count * size);
    }
}

void tiles_copy(Tiles *to, const Tiles *from, int attributes)
{
    int tiles = from->along * from->across;
    size_t *start = allocate((size_t)tiles + 1, sizeof *start);
    for (int t = 0; t < tiles; t++)
        start[t + 1] = start[t] + from->tiles[t].count;
    Tile source = from->device ? from->device->tiles_view(from, start) : (Tile){0};
    Tile target = to->device ? to->device->tiles_resize(to, start, attributes) : (Tile){0};
    for (int t = 0; t < tiles && !to->device; t++)
        tile_resize(&to->tiles[t], start[t + 1] - start[t], attributes);
    to->first = from->first;

    size_t count = start[tiles], size = 0;
    char *row = allocate_untouched(to->device && from->device ? 0 : count, sizeof(uint64_t));
    for (int array = 0; array <= attributes && count > 0; array++) {
        char *in = array_of(&source, array, attributes, &size),
             *out = array_of(&target, array, attributes, &size);
        if (!from->device)
            exchange(from, start, array, attributes, row, true);
        if (in || out)
            copy_anywhere(in ? from->device : to->device, out ? out : row, in ? in : row, count * size);
        if (!to->device)
            exchange(to, start, array, attributes, row, false);
    }
    free(row);
    free(start);
}
