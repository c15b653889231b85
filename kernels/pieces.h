// The unit of work on particles: a run of those in one tile.
//
// A crowded tile is cut into several pieces, so that threads can share a dense bunch. Each piece deposits on
// a patch of its own, and patches are summed in the order of the list. No sum depends on the threads.
#pragma once

#include "kernels/tiles.h"

enum { LARGEST_PIECE = 16384 };

typedef struct {
    real *attribute[ATTRIBUTE_COUNT]; // from its first particle
    int count;
    int column, row; // of the tile's first cell on the grid
    real charge, mass;
} Piece;

typedef struct {
    Piece *pieces;
    int count, capacity;
} Pieces;

// Adds the particles of `tile` from index `begin` on. `place` gives the column, row, charge and mass.
void pieces_add(Pieces *pieces, const Tile *tile, size_t begin, Piece place);

// At most `count` particles of a piece, from `begin`.
Piece piece_part(const Piece *piece, int begin, int count);
