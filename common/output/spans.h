// A dataset's items where they lie in memory: in the rows of arrays or in tiles, so no copy is needed.
// Those of other ranks are gaps.
#pragma once

#include <stddef.h>

#include "common/state/grid.h"
#include "kernels/particles/tiles.h"

typedef struct {
    char *items;
    size_t first, count; // the index of its first item in the dataset
} Span;

typedef struct {
    size_t item_size;
    size_t count;
    Span *spans;
    size_t total; // the items of the dataset
    // From a file of the other precision: what becomes of each value.
    enum { FILL_WITH_VALUE, FILL_WITH_REST, FILL_BY_ADDING } filling;
    bool whole; // the items are integers of 64 bits, which the spans hold as `real`
} Spans;

Spans spans_of_array(void *items, size_t count, size_t item_size);
Spans spans_of_field(const Grid *grid, const FieldArray *array);
// `counts` are those of global_tile_counts(). The attribute may be P_ID.
Spans spans_of_tiles(const Tiles *tiles, const uint64_t *counts, int attribute);
void spans_free(Spans *spans);

// Copy the items from `first` on out of the spans, and into them.
void spans_gather(const Spans *spans, size_t first, size_t count, void *items);
void spans_scatter(const Spans *spans, size_t first, size_t count, void *items);
bool spans_touch(const Spans *spans, size_t first, size_t count);

// Those items from every rank, as one span on the root. Its items are the caller's to free.
Span spans_collect(const Spans *spans, size_t first, size_t count);
