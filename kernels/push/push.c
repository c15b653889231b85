#include "kernels/push/push.h"

#include "kernels/particles/batch.h"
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

void push_range(const ParticleGrid *shared_grid, const FieldPatch *patch, const ParticleRange *shared_range)
{
    // Copies, which the compiler knows that no store changes.
    const ParticleGrid grid = *shared_grid;
    const ParticleRange range = *shared_range;
    lanes values[patch->vectors * LANES];
    for (int begin = 0; begin < range.count; begin += BATCH) {
        int vectors = smaller(BATCH_VECTORS, groups_of(LANES, range.count - begin));
        Place place[BATCH_VECTORS];
        Vector e[BATCH_VECTORS], b[BATCH_VECTORS];
        Ponderomotive laser[BATCH_VECTORS];
        for (int v = 0; v < vectors; v++)
            locate(&grid, patch, &range, load_vector(&range, P_X, begin + v * LANES), &place[v]);
        for (int v = 0; v < vectors; v++) {
            if (v * sizeof(lanes) % CACHE_LINE == 0)
                FOR_UNROLLED (int a = 0; a < COMMON_COUNT; a++)
                    __builtin_prefetch(range.attribute[a] + begin + v * LANES + 2 * BATCH);
            gather(patch, &place[v], values);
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
