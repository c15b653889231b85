#include "kernels/pieces.h"

#include "kernels/memory.h"

void pieces_add(Pieces *pieces, const Tile *tile, size_t begin, Piece place)
{
    for (; begin < tile->count; begin += LARGEST_PIECE) {
        if (pieces->count == pieces->capacity) {
            pieces->capacity = 2 * pieces->capacity + 64;
            pieces->pieces = reallocate(pieces->pieces, pieces->capacity, sizeof(Piece));
        }
        place.count = tile->count - begin < LARGEST_PIECE ? (int)(tile->count - begin) : LARGEST_PIECE;
        for (int a = 0; a < tile->attributes; a++)
            place.attribute[a] = tile->attribute[a] + begin;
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
    return part;
}
