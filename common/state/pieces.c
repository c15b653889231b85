#include "common/state/pieces.h"

#include <stdlib.h>
#include <string.h>

#include "kernels/base/memory.h"

double *pieces_add(Pieces *pieces, PieceLabel label)
{
    if (pieces->count == pieces->capacity) {
        pieces->capacity = 2 * pieces->capacity + 64;
        pieces->list = reallocate(pieces->list, pieces->capacity, sizeof(LabPiece));
    }
    double *values = allocate((size_t)label.count, sizeof *values);
    pieces->list[pieces->count++] = (LabPiece){label, values};
    return values;
}

void piece_drop(LabPiece *piece)
{
    free(piece->values);
    piece->values = NULL;
}

void pieces_compact(Pieces *pieces)
{
    size_t kept = 0;
    for (size_t n = 0; n < pieces->count; n++)
        if (pieces->list[n].values)
            pieces->list[kept++] = pieces->list[n];
    pieces->count = kept;
}

void pieces_copy(Pieces *to, const Pieces *from)
{
    pieces_free(to);
    for (size_t n = 0; n < from->count; n++) {
        const LabPiece *piece = &from->list[n];
        memcpy(pieces_add(to, piece->label), piece->values, (size_t)piece->label.count * sizeof(double));
    }
}

void pieces_free(Pieces *pieces)
{
    for (size_t n = 0; n < pieces->count; n++)
        free(pieces->list[n].values);
    free(pieces->list);
    *pieces = (Pieces){0};
}
