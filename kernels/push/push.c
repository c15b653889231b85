#include "kernels/push/push.h"

#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/particles/batch.h"
#include "kernels/push/field_strip.h"
#include "kernels/push/gather.h"

// Keeps the rearmost, whichever thread comes first.
static void note_fault(ExternalFault *kept, ExternalFault fault)
{
#pragma omp critical(external_fault)
    if (!kept->found || fault.z < kept->z || (fault.z == kept->z && fault.x < kept->x))
        *kept = fault;
}

__attribute__((noinline)) static void add_external(const ParticleRange *range, int index, Vector *e,
                                                   Vector *b)
{
    double stack[range->external->depth], field[6];
    for (int l = 0; l < smaller(LANES, range->count - index); l++) {
        ExternalFault fault =
            external_on(range->external, range->attribute, index + l, range->column, stack, field);
        if (fault.found)
            note_fault(range->external->fault, fault);
        lanes *sums[] = {&e->x, &e->y, &e->z, &b->x, &b->y, &b->z};
        for (int c = 0; c < 6; c++)
            (*sums[c])[l] += (real)field[c];
    }
}

__attribute__((noinline)) static void finish_boosted(const ParticleGrid *shared_grid,
                                                     const ParticleRange *shared_range, int begin,
                                                     int vectors, const Vector *d, const Vector *g,
                                                     const Ponderomotive *laser)
{
    const ParticleGrid grid = *shared_grid;
    const ParticleRange range = *shared_range;
    for (int v = 0; v < vectors; v++)
        accelerate_boosted(&grid, &range, begin + v * LANES, d[v], g[v], &laser[v]);
    for (int v = 0; v < vectors; v++)
        move_by(&range, begin + v * LANES, boosted_drift(&grid, &range, begin + v * LANES, &laser[v]));
}

// It gathers from the patch; or with a strip from that, at `first_z`.
HOST_DEVICE void gather_and_push(const ParticleGrid *shared_grid, const FieldPatch *patch, FieldStrip *strip,
                                 const real *first_z, const ParticleRange *shared_range)
{
    // Copies, which the compiler knows that no store changes.
    const ParticleGrid grid = *shared_grid;
    const ParticleRange range = *shared_range;
    lanes values[groups_of(LANES, gathered_values(&grid)) * LANES];
    for (int begin = 0; begin < range.count; begin += BATCH) {
        int vectors = smaller(BATCH_VECTORS, groups_of(LANES, range.count - begin));
        Place place[BATCH_VECTORS];
        Vector e[BATCH_VECTORS], b[BATCH_VECTORS];
        Ponderomotive laser[BATCH_VECTORS];
        for (int v = 0; v < vectors && !strip; v++)
            locate(&grid, patch, &range, load_vector(&range, P_X, begin + v * LANES), &place[v]);
        for (int v = 0; v < vectors; v++) {
            if (v * sizeof(lanes) % CACHE_LINE == 0)
                FOR_UNROLLED (int a = 0; a < COMMON_COUNT; a++)
                    __builtin_prefetch(range.attribute[a] + begin + v * LANES + 2 * BATCH);
            if (strip) {
                int index = begin + v * LANES;
                Vector position = load_vector(&range, P_X, index);
                position.z = lanes_load(first_z + index);
                place[v].angle = ring_at(&grid, position.x, position.y).angle;
                gather_from_strip(strip, shared_grid, shared_range, &position,
                                  smaller(LANES, range.count - index), values);
            } else {
                gather(patch, &place[v], values);
            }
            sum_modes(grid.modes, values, place[v].angle, &e[v], &b[v]);
            if (grid.envelope)
                laser[v] =
                    ponderomotive_at(values + grid.slots * FIELD_COUNT, place[v].angle,
                                     with_own_charge(&range, begin + v * LANES, range.charge / range.mass));
        }
        for (int v = 0; v < vectors && range.external; v++)
            add_external(shared_range, begin + v * LANES, &e[v], &b[v]);
        if (is_boosted(grid.boost)) {
            finish_boosted(shared_grid, shared_range, begin, vectors, e, b, laser);
            continue;
        }
        for (int v = 0; v < vectors; v++)
            accelerate(&grid, &range, begin + v * LANES, e[v], b[v], &laser[v]);
        for (int v = 0; v < vectors; v++)
            move(&grid, &range, begin + v * LANES, &laser[v]);
    }
}

void push_range(const ParticleGrid *grid, const FieldPatch *patch, const ParticleRange *range)
{
    gather_and_push(grid, patch, NULL, NULL, range);
}

void push_range_again(const ParticleGrid *grid, const FieldArray *fields, const ParticleRange *range)
{
    FieldStrip strip = field_strip_create(grid, fields);
    ParticleRange again = *range;
    real *unwanted = allocate_untouched((size_t)range->count + LANES, sizeof(real));
    keep_first_substep(again.attribute, unwanted);
    gather_and_push(grid, NULL, &strip, range->attribute[P_OLD_Z], &again);
    free(unwanted);
    field_strip_free(&strip);
}
