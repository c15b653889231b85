#include "kernels/particles/pieces.h"

#include "kernels/base/memory.h"

void pieces_add(Pieces *pieces, const Cloud *cloud, int along, int across)
{
    Tile tile = *tiles_at(cloud->tiles, along, across);
    if (cloud->before_push)
        use_old_positions(&tile);
    Piece place = {.column = cloud->first_column + along * TILE_COLUMNS,
                   .row = across * TILE_ROWS,
                   .charge = cloud->charge,
                   .mass = cloud->mass,
                   .external = cloud->external};
    size_t begin = cloud->begin ? cloud->begin[along * cloud->tiles->across + across] : 0;
    for (; begin < tile.count; begin += LARGEST_PIECE) {
        if (pieces->count == pieces->capacity) {
            pieces->capacity = 2 * pieces->capacity + 64;
            pieces->pieces = reallocate(pieces->pieces, pieces->capacity, sizeof(Piece));
        }
        place.count = tile.count - begin < LARGEST_PIECE ? (int)(tile.count - begin) : LARGEST_PIECE;
        for (int a = 0; a < tile.attributes; a++)
            place.attribute[a] = tile.attribute[a] + begin;
        place.ion_id = cloud->ions ? tile.id + begin : NULL;
        pieces->pieces[pieces->count++] = place;
    }
}

Piece piece_part(const Piece *piece, int begin, int count)
{
    Piece part = *piece;
    part.count = smaller(count, piece->count - begin);
    for (int a = 0; a < ATTRIBUTE_COUNT; a++)
        if (part.attribute[a])
            part.attribute[a] += begin;
    if (part.ion_id)
        part.ion_id += begin;
    return part;
}
