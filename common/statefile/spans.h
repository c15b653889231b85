// A dataset's items where they lie in memory: in the rows of planes or in tiles, so no copy is needed.
#pragma once

#include <stddef.h>

#include "kernels/planes.h"
#include "kernels/tiles.h"

typedef struct {
    char *items;
    size_t first; // the index of its first item in the dataset
} Span;

typedef struct {
    size_t item_size;
    size_t count;
    Span *spans; // and one more, which marks the end
    // From a file of the other precision: what becomes of each value.
    enum { FILL_WITH_VALUE, FILL_WITH_REST, FILL_BY_ADDING } filling;
    // Of ids: the items are only the bits `mask << shift`, unless the mask is 0.
    uint64_t mask;
    int shift;
} Spans;

// These stand in the place of an attribute.
enum { PARTICLE_ID = -1, PARTICLE_CHARGE_STATE = -2 };

Spans spans_of_array(void *items, size_t count, size_t item_size);
Spans spans_of_planes(const Planes *planes);
Spans spans_of_tiles(const Tiles *tiles, int attribute);
void spans_free(Spans *spans);

// Copy the items from `first` on out of the spans, and into them.
void spans_gather(const Spans *spans, size_t first, size_t count, void *items);
void spans_scatter(const Spans *spans, size_t first, size_t count, void *items);
