#include "common/output/spans.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

static Spans with_room_for(size_t count, size_t item_size, size_t total)
{
    return (Spans){.item_size = item_size, .spans = allocate(count, sizeof(Span)), .total = total};
}

static void add_span(Spans *spans, void *items, size_t first, size_t count)
{
    if (count > 0)
        spans->spans[spans->count++] = (Span){items, first, count};
}

Spans spans_of_array(void *items, size_t count, size_t item_size)
{
    Spans spans = with_room_for(1, item_size, count);
    add_span(&spans, items, 0, count);
    return spans;
}

Spans spans_of_field(const Grid *grid, const FieldArray *array)
{
    Spans spans = with_room_for(packed_count(array, 1), sizeof(real), packed_count(array, grid->all_columns));
    for (int row = 0; row < array->slots * array->rows; row++)
        add_span(&spans, field_row(array, 0, row),
                 (size_t)row * (size_t)grid->all_columns + (size_t)grid->first_column,
                 (size_t)array->columns);
    return spans;
}

Spans spans_of_tiles(const Tiles *tiles, const uint64_t *counts, int attribute)
{
    size_t count = (size_t)tiles->along * (size_t)tiles->across;
    bool ids = attribute == P_ID, whole = WHOLE_SET & ATTRIBUTE_BIT(attribute);
    Spans spans = with_room_for(count, ids || whole ? sizeof(uint64_t) : sizeof(real), 0);
    spans.whole = whole;
    for (size_t t = 0; t < count; t++) {
        const Tile *tile = &tiles->tiles[t];
        add_span(&spans, ids ? (void *)tile->id : (void *)tile->attribute[attribute], spans.total,
                 tile->count);
        spans.total += counts[t];
    }
    return spans;
}

void spans_free(Spans *spans)
{
    free(spans->spans);
}

// The index of the first span that ends after this item.
static size_t span_from(const Spans *spans, size_t item)
{
    size_t low = 0, high = spans->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (spans->spans[middle].first + spans->spans[middle].count <= item)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// What span n has of the items from `first` to `end`. It must not end before them.
static Span span_part(const Spans *spans, size_t n, size_t first, size_t end)
{
    if (n == spans->count || spans->spans[n].first >= end)
        return (Span){0};
    const Span *span = &spans->spans[n];
    first = span->first > first ? span->first : first;
    end = span->first + span->count < end ? span->first + span->count : end;
    size_t held_size = spans->whole ? sizeof(real) : spans->item_size;
    return (Span){span->items + (first - span->first) * held_size, first, end - first};
}

bool spans_touch(const Spans *spans, size_t first, size_t count)
{
    return span_part(spans, span_from(spans, first), first, first + count).count > 0;
}

static void copy_whole(real *held, uint64_t *items, size_t count, bool into_spans)
{
    const double most = 1 << 24; // that a float counts to; only a damaged file has more
    for (size_t i = 0; i < count; i++) {
        if (into_spans)
            held[i] = (real)fmin((double)items[i], most);
        else
            items[i] = (uint64_t)held[i];
    }
}

static void copy(const Spans *spans, size_t first, size_t count, char *items, bool into_spans)
{
    Span part;
    for (size_t n = span_from(spans, first); (part = span_part(spans, n, first, first + count)).count > 0;
         n++) {
        char *place = items + (part.first - first) * spans->item_size;
        if (spans->whole)
            copy_whole((void *)part.items, (void *)place, part.count, into_spans);
        else
            memcpy(into_spans ? part.items : place, into_spans ? place : part.items,
                   part.count * spans->item_size);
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

// A rank sends the places of its parts, and then their items in a row.
Span spans_collect(const Spans *spans, size_t first, size_t count)
{
    MessageBuffer parts = {0}, items = {0};
    Span part, all = {comm_is_root() ? allocate_untouched(count, spans->item_size) : NULL, first, count};
    for (size_t n = span_from(spans, first); (part = span_part(spans, n, first, first + count)).count > 0;
         n++) {
        *(Span *)message_extend(&parts, sizeof part) = part;
        spans_gather(spans, part.first, part.count, message_extend(&items, part.count * spans->item_size));
    }
    for (int rank = 0; rank < comm_size(); rank++) {
        comm_fetch_message(rank, &parts);
        comm_fetch_message(rank, &items);
        const char *next = items.bytes;
        for (size_t n = 0; n < parts.size / sizeof part && all.items; n++) {
            part = ((const Span *)parts.bytes)[n];
            memcpy(all.items + (part.first - first) * spans->item_size, next, part.count * spans->item_size);
            next += part.count * spans->item_size;
        }
    }
    free(parts.bytes);
    free(items.bytes);
    return all;
}
