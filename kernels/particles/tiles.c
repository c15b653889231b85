#include "kernels/particles/tiles.h"

#include <stdlib.h>
#include <string.h>

#include "kernels/base/memory.h"
#include "kernels/particles/on_device.h"

#define ROW_DESCRIPTION(index, ...) {__VA_ARGS__},
const AttributeRow ATTRIBUTES[] = {PARTICLE_ATTRIBUTES(ROW_DESCRIPTION)};

// Vector loops run a little past the last particle.
enum { SPARE = 16 };

void tile_resize(Tile *tile, size_t count, AttributeSet present)
{
    if (count == 0 && tile->capacity == 0) {
        tile->present = present;
        return;
    }
    bool fits = count + SPARE <= tile->capacity && tile->capacity <= 4 * (count + 16 * SPARE);
    if (fits && present == tile->present) {
        tile->count = count;
        return;
    }
    if (fits && (present == tile->room || present == (tile->room & LASTING_SET))) {
        AttributeSet room = tile->room;
        *tile = tile_over(tile->id, count, tile->capacity, present);
        tile->room = room;
        return;
    }
    // An odd number of cache lines keeps the arrays out of each other's cache sets.
    size_t capacity = (((count + count / 8) / SPARE + 2) | 1) * SPARE;
    size_t kept = count < tile->count ? count : tile->count;
    Tile grown = tile_over(allocate(capacity, particle_bytes(present)), count, capacity, present);
    if (kept) {
        FOR_EACH_ATTRIBUTE (a, present & tile->present)
            memcpy(grown.attribute[a], tile->attribute[a], kept * sizeof(real));
        memcpy(grown.id, tile->id, kept * sizeof(uint64_t));
    }
    free(tile->id);
    *tile = grown;
}

void tile_append(Tile *tile, const Particle *particle)
{
    if (tile->count + SPARE < tile->capacity)
        tile->count++;
    else
        tile_resize(tile, tile->count + 1, tile->present & LASTING_SET);
    tile_set_particle(tile, tile->count - 1, particle);
}

Tiles tiles_create(int64_t first, int along, int across, AttributeSet lasting)
{
    Tile *tiles = allocate((size_t)along * across, sizeof(Tile));
    for (int t = 0; t < along * across; t++)
        tiles[t].present = lasting;
    return (Tiles){.first = first, .along = along, .across = across, .lasting = lasting, .tiles = tiles};
}

Tiles tiles_like(const Tiles *tiles)
{
    return tiles_create(tiles->first, tiles->along, tiles->across, tiles->lasting);
}

void tiles_free(Tiles *tiles)
{
    if (tiles->device)
        tiles->device->particles->tiles_free(tiles);
    for (int t = 0; t < tiles->along * tiles->across; t++)
        free(tiles->tiles[t].id);
    free(tiles->tiles);
    *tiles = (Tiles){0};
}

size_t tiles_particle_count(const Tiles *tiles)
{
    ON_DEVICE(tiles, particles->tiles_particle_count, tiles);
    size_t count = 0;
    for (int t = 0; t < tiles->along * tiles->across; t++)
        count += tiles->tiles[t].count;
    return count;
}

void tiles_set_attributes(Tiles *tiles, AttributeSet present)
{
    if (tiles->device) // which makes room as it pushes
        return;
#pragma omp parallel for schedule(dynamic, 8)
    for (int t = 0; t < tiles->along * tiles->across; t++)
        tile_resize(&tiles->tiles[t], tiles->tiles[t].count, present);
}

void tiles_slide(Tiles *tiles, int64_t first)
{
    if (first == tiles->first)
        return;
    Tiles slid = tiles_create(first, tiles->along, tiles->across, tiles->lasting);
    for (int along = 0; along < slid.along; along++) {
        int64_t from = along + first - tiles->first;
        if (from < 0 || from >= tiles->along)
            continue;
        memcpy(tiles_at(&slid, along, 0), tiles_at(tiles, (int)from, 0), slid.across * sizeof(Tile));
        memset(tiles_at(tiles, (int)from, 0), 0, slid.across * sizeof(Tile));
    }
    tiles_free(tiles);
    *tiles = slid;
}
