#include "common/run/identity.h"

#include <stdlib.h>

#include "common/base/hash.h"
#include "common/output/spans.h"
#include "kernels/comm/comm.h"
#include "kernels/particles/particle_exchange.h"

static uint64_t hash_spans(uint64_t hash, Spans spans)
{
    enum { AT_ONCE = 1 << 18 };
    for (size_t first = 0; first < spans.total; first += AT_ONCE) {
        Span all =
            spans_collect(&spans, first, spans.total - first < AT_ONCE ? spans.total - first : AT_ONCE);
        hash = hash_bytes(hash, all.items, all.items ? all.count * spans.item_size : 0);
        free(all.items);
    }
    spans_free(&spans);
    return hash;
}

uint64_t contents_hash(State *state)
{
    uint64_t hash = EMPTY_HASH;
    for (int f = 0; f < FIELD_COUNT; f++)
        hash = hash_spans(hash, spans_of_field(&state->grid, state_field(state, Q_ER + f)));
    for (int s = 0; s < state->deck->species_count; s++) {
        uint64_t *counts = global_tile_counts(&state->species[s].tiles);
        // Run folders keep hashes that leave the charge state out.
        FOR_EACH_ATTRIBUTE (attribute, state_attributes(state, s) & ~ATTRIBUTE_BIT(P_CHARGE_STATE))
            hash = hash_spans(hash, spans_of_tiles(&state->species[s].tiles, counts, attribute));
        free(counts);
    }
    return (uint64_t)comm_from_root((int64_t)hash) | 1;
}
