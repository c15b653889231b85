// The particles that are on their way from one tile to the next, during a sort.
#pragma once

#include "kernels/base/memory.h"
#include "kernels/particles/bounds.h"

typedef struct {
    Particle particle;
    int hole; // the place that it had in its range
    Route route;
} Leaver;

// Those that leave one range of a tile, in their order.
typedef struct {
    int tile;
    size_t begin;
    Leaver *leavers;
    size_t count, capacity;
} Outbox;

// Those of tile t are boxes[first[t]] to boxes[first[t + 1] - 1].
typedef struct Outboxes {
    Outbox *boxes;
    int *first;
} Outboxes;

static inline void post(Outbox *outbox, Leaver leaver)
{
    if (outbox->count == outbox->capacity) {
        outbox->capacity = 2 * outbox->capacity + 64;
        outbox->leavers = reallocate(outbox->leavers, outbox->capacity, sizeof(Leaver));
    }
    outbox->leavers[outbox->count++] = leaver;
}

// The strip at one end of the rank's own, or the neighbour's beyond it.
static inline int end_strip(const Tiles *tiles, Strips own, bool ahead, bool beyond)
{
    return wrapped((ahead ? own.end - !beyond : own.begin - beyond) - tiles->first, tiles->along);
}
