// The frame's carrier moves while a snapshot is open. These bring the envelope of its planes to one carrier.
#pragma once

#include "common/state/state.h"

// Among planes of the fields, the one with the strongest envelope on the axis.
typedef struct {
    double strength;
    int64_t notches;
} Brightest;

// A PieceVisitor.
void note_brightest(const LabPiece *piece, void *brightest);

// A copy of the values of a plane at z, with the envelope on the carrier of `lab`. The caller frees it.
double *on_carrier_of(const State *lab, const LabPiece *plane, double z);
