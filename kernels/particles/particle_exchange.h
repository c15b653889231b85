// Passes particles to the rank that owns their strip, and sums over those of all ranks.
#pragma once

#include "kernels/particles/tiles.h"

// Those outside `own` go to the neighbour on that side, in their order, and follow any that its tile has.
void exchange_particles(Tiles *tiles, Strips own, bool periodic);

// During a sort, by every thread: copies the leavers that cross a border to the neighbour, into the outbox of
// the tile that they come from.
struct Outboxes;
void exchange_leavers(const Tiles *tiles, Strips own, bool periodic, const struct Outboxes *outboxes);

// The count in each tile, on whichever rank. The caller frees them.
uint64_t *global_tile_counts(const Tiles *tiles);

// Adds the terms of each rank in turn to the first rank's `sum`.
double global_sum(double sum, const double *terms, int count);

// The sum of the weights, each times its charge_multiple().
double global_weight(const Tiles *tiles);
