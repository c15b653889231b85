// What a boosted run has gathered of its output in the laboratory, and has not yet put on the disk.
// Only the root holds any. common/laboratory makes the pieces and joins them.
#pragma once

#include <stddef.h>
#include <stdint.h>

// State files hold these numbers.
typedef enum {
    PIECE_OF_FIELDS,    // a snapshot's plane, at the end of `step`
    PIECE_OF_DENSITIES, // and in the middle of it
    PIECE_OF_PARTICLES, // of one species, that crossed the snapshot in that step
    PIECE_OF_FIGURES,   // what only the frame knows of a snapshot
    PIECE_OF_ROW,       // the sums, so far, of a row of scalars that has no snapshot
    PIECE_OF_ORBITS,    // points, for a group of the laboratory's steps from `lab_step` on
    PIECE_KINDS
} PieceKind;

// In a plane of the fields, `species` is the shift of the envelope's carrier, in notches.
typedef struct {
    int64_t kind, lab_step, step, species, count;
} PieceLabel;

typedef struct {
    PieceLabel label;
    double *values;
} LabPiece;

// In the order of their making.
typedef struct {
    LabPiece *list;
    size_t count, capacity;
} Pieces;

// Returns its values, which are zero.
double *pieces_add(Pieces *pieces, PieceLabel label);

// The first frees a piece's values, and the second takes all such pieces from the list.
void piece_drop(LabPiece *piece);
void pieces_compact(Pieces *pieces);

void pieces_copy(Pieces *to, const Pieces *from);
void pieces_free(Pieces *pieces);
