#include "kernels/particles/ranges.h"

#include "kernels/base/memory.h"

void ranges_add(Ranges *ranges, const SpeciesView *view, int along, int across)
{
    const Tile tile = tile_in_view(view, *tiles_at(view->tiles, along, across));
    ParticleRange place = {.column = view->first_column + along * TILE_COLUMNS,
                           .row = across * TILE_ROWS,
                           .charge = view->charge,
                           .mass = view->mass,
                           .external = view->external,
                           .hold = hold_in_tile(&view->hold, along)};
    size_t begin = view->begin ? view->begin[along * view->tiles->across + across] : 0;
    for (; begin < tile.count; begin += LARGEST_RANGE) {
        if (ranges->count == ranges->capacity) {
            ranges->capacity = 2 * ranges->capacity + 64;
            ranges->ranges = reallocate(ranges->ranges, ranges->capacity, sizeof(ParticleRange));
        }
        place.count = tile.count - begin < LARGEST_RANGE ? (int)(tile.count - begin) : LARGEST_RANGE;
        for (int a = 0; a < ATTRIBUTE_COUNT; a++)
            place.attribute[a] = tile.attribute[a] ? tile.attribute[a] + begin : NULL;
        ranges->ranges[ranges->count++] = place;
    }
}

ParticleRange range_part(const ParticleRange *range, int begin, int count)
{
    ParticleRange part = *range;
    part.count = smaller(count, range->count - begin);
    for (int a = 0; a < ATTRIBUTE_COUNT; a++)
        if (part.attribute[a])
            part.attribute[a] += begin;
    return part;
}
