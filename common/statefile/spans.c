#include "common/statefile/spans.h"

#include <stdlib.h>
#include <string.h>

#include "kernels/memory.h"

static Spans with_room_for(size_t count, size_t item_size)
{
    return (Spans){.item_size = item_size, .spans = allocate(count + 1, sizeof(Span))};
}

static void add_span(Spans *spans, void *items, size_t count)
{
    if (count == 0)
        return;
    Span *span = &spans->spans[spans->count++];
    span->items = items;
    span[1].first = span->first + count;
}

Spans spans_of_array(void *items, size_t count, size_t item_size)
{
    Spans spans = with_room_for(1, item_size);
    add_span(&spans, items, count);
    return spans;
}

Spans spans_of_planes(const Planes *planes)
{
    Spans spans = with_room_for((size_t)planes->slots * (size_t)planes->rows, sizeof(real));
    for (int slot = 0; slot < planes->slots; slot++)
        for (int row = 0; row < planes->rows; row++)
            add_span(&spans, planes_row(planes, slot, row), (size_t)planes->columns);
    return spans;
}

Spans spans_of_tiles(const Tiles *tiles, int attribute)
{
    size_t count = (size_t)tiles->along * (size_t)tiles->across;
    bool ids = attribute < 0;
    Spans spans = with_room_for(count, ids ? sizeof(uint64_t) : sizeof(real));
    if (ids && tiles->ions) {
        spans.shift = attribute == PARTICLE_ID ? 0 : CHARGE_STATE_SHIFT;
        spans.mask = attribute == PARTICLE_ID ? ION_ID_MASK : INT8_MAX;
    }
    for (const Tile *tile = tiles->tiles; tile < tiles->tiles + count; tile++)
        add_span(&spans, ids ? (void *)tile->id : (void *)tile->attribute[attribute], tile->count);
    return spans;
}

void spans_free(Spans *spans)
{
    free(spans->spans);
}

static const Span *span_holding(const Spans *spans, size_t item)
{
    size_t low = 0, high = spans->count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (spans->spans[middle].first <= item)
            low = middle;
        else
            high = middle;
    }
    return &spans->spans[low];
}

static void copy_bits(const Spans *spans, uint64_t *ids, uint64_t *items, size_t count, bool into_spans)
{
    for (size_t i = 0; i < count; i++) {
        if (into_spans)
            ids[i] = (ids[i] & ~(spans->mask << spans->shift)) | (items[i] & spans->mask) << spans->shift;
        else
            items[i] = ids[i] >> spans->shift & spans->mask;
    }
}

static void copy(const Spans *spans, size_t first, size_t count, char *items, bool into_spans)
{
    size_t end = first + count;
    for (const Span *span = span_holding(spans, first); first < end; span++) {
        size_t stop = span[1].first < end ? span[1].first : end;
        size_t bytes = (stop - first) * spans->item_size;
        char *place = span->items + (first - span->first) * spans->item_size;
        if (spans->mask)
            copy_bits(spans, (void *)place, (void *)items, stop - first, into_spans);
        else
            memcpy(into_spans ? place : items, into_spans ? items : place, bytes);
        items += bytes;
        first = stop;
    }
}

void spans_gather(const Spans *spans, size_t first, size_t count, void *items)
{
    copy(spans, first, count, items, false);
}

void spans_scatter(const Spans *spans, size_t first, size_t count, void *items)
{
    copy(spans, first, count, items, true);
}
