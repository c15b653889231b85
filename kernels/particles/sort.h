// Moves particles that have left their tile to their new one: an incremental sort.
#pragma once

#include "kernels/particles/tiles.h"

// Where particles may be.
typedef struct {
    int64_t begin, end; // cells along z, counted as tiles are
    bool periodic;
    const double *edge; // the radius at which each row of tiles begins, and last the wall's
    int leap;           // the most rows of tiles that a particle can pass in a step
} Region;

// Along z, no particle may be further than one tile from its own. Those outside the region go to the tile of
// `lost` that matches their own, with their attributes unchanged. Those that leave the strips `own` go to a
// neighbouring rank.
void sort_particles(Tiles *tiles, const Region *region, Strips own, Tiles *lost);
