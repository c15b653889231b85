// The patches that reach from one rank's columns into another's.
//
// Each goes whole to the neighbour, which adds it in the turn that it would have on one rank. So the sums
// keep their bits. These pieces are deposited first, and travel while the others are.
#pragma once

#include "kernels/base/team.h"
#include "kernels/deposit/patches.h"

typedef struct {
    const ParticleGrid *grid;
    const Pieces *pieces;
    Patches *patches;
    int columns;
    int *order; // of the pieces, of which the first `outer` reach a neighbour
    int outer;
    Spots spots, wrapped; // the second are from across the ends of a periodic box
    bool with_flux;       // each patch travels with its second one
} Borders;

// Also reserves the patches: piece p has patch p.
Borders borders_begin(const ParticleGrid *grid, bool with_flux, const Pieces *pieces, Patches *patches,
                      int columns);
// By the master thread, when the outer pieces are done.
void borders_send(const Borders *borders);
// Adds every patch to the targets, when all the pieces are done.
void borders_end(Borders *borders, const Target *targets);
