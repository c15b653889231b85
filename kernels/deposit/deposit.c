#include "kernels/deposit/deposit.h"

#include "kernels/deposit/footprint.h"
#include "kernels/particles/batch.h"

enum { WIDE_R = 1, WIDE_Z = 2 };

// The footprints of a vector of particles. Factors that have channels are quads, at quad_place(lane).
typedef struct {
    lanes radial[SUPPORT][CHANNELS], axial[SUPPORT][CHANNELS];
    lanes radial_start[SUPPORT];
    lanes_int node, wide;
    // [lane][angular, angular_start][vector], laid out like a node of the patch
    lanes *angular;
} Footprints;

HOST_DEVICE lanes factor_of(const lanes channels[CHANNELS], int lane)
{
    return lanes_of_quad((const quad *)channels + quad_place(lane));
}

// Adds one or two particles with the same support, with vectors across their channels and slots.
// No two lanes meet the same value.
HOST_DEVICE void scatter(const DepositBuffers *buffers, const Footprints *prints, int lane, int count,
                         bool wide_r, int columns, lanes *node)
{
    ptrdiff_t vectors = buffers->vectors;
    const lanes *record = prints->angular + lane * 2 * vectors;
    lanes axial[2][SUPPORT], angular[2], angular_start[2], ring[2];
    FOR_UNROLLED (int p = 0; p < count; p++)
        FOR_UNROLLED (int i = 0; i < columns; i++)
            axial[p][i] = factor_of(prints->axial[i], lane + p);
    for (int v = 0; v < vectors; v++, node += buffers->rows * PATCH_COLUMNS) {
        __asm__("" : "+r"(prints)); // or GCC copies the radial factors to the stack, ahead of the loop
        FOR_UNROLLED (int p = 0; p < count; p++) {
            angular[p] = record[2 * p * vectors + v];
            angular_start[p] = record[(2 * p + 1) * vectors + v];
        }
        FOR_UNROLLED (int k = 0; k < SUPPORT; k++) {
            if (k == SUPPORT - 1 && !wide_r)
                break;
            FOR_UNROLLED (int p = 0; p < count; p++)
                ring[p] = RING_SHARE(factor_of(prints->radial[k], lane + p), angular[p],
                                     ((const real *)&prints->radial_start[k])[lane + p], angular_start[p]);
            FOR_UNROLLED (int i = 0; i < columns; i++) {
                lanes sum = node[k * PATCH_COLUMNS + i];
                FOR_UNROLLED (int p = 0; p < count; p++)
                    sum += ring[p] * axial[p][i];
                node[k * PATCH_COLUMNS + i] = sum;
            }
        }
    }
}

// Neighbours in a ring mostly share a support, and then also its loads and stores.
HOST_DEVICE void scatter_lanes(const DepositBuffers *buffers, const Footprints *prints, int count,
                               real *patch)
{
    const int *nodes = (const int *)&prints->node, *wides = (const int *)&prints->wide;
    for (int l = 0; l < count; l++) {
        lanes *node = (lanes *)patch + nodes[l];
        int wide = wides[l];
        if (l + 1 < count && nodes[l + 1] == nodes[l]) {
            wide |= wides[l + 1];
            if (wide & WIDE_Z)
                scatter(buffers, prints, l++, 2, wide & WIDE_R, SUPPORT, node);
            else
                scatter(buffers, prints, l++, 2, wide & WIDE_R, SUPPORT - 1, node);
        } else if (wide & WIDE_Z) {
            scatter(buffers, prints, l, 1, wide & WIDE_R, SUPPORT, node);
        } else {
            scatter(buffers, prints, l, 1, wide & WIDE_R, SUPPORT - 1, node);
        }
    }
}

HOST_DEVICE void set_axial(const ParticleGrid *grid, int nodes, const Path *path, ShapeSupport support,
                           Footprints *prints)
{
    lanes axial[SUPPORT][CHANNELS];
    axial_factors(grid, nodes, path, support, axial);
    FOR_UNROLLED (int i = 0; i < nodes; i++)
        quads_transpose(axial[i], prints->axial[i]);
}

HOST_DEVICE void set_radial(const ParticleGrid *grid, int nodes, const Path *path, ShapeSupport support,
                            lanes charge, Footprints *prints, lanes amount[PATH_POINTS])
{
    lanes radial[SUPPORT][CHANNELS];
    radial_factors(grid, nodes, path, support, charge, radial, prints->radial_start, amount);
    FOR_UNROLLED (int k = 0; k < nodes; k++)
        quads_transpose(radial[k], prints->radial[k]);
}

// `live` marks the lanes that hold a particle. The others must not choose the path, and so the rounding.
HOST_DEVICE void set_supports(const ParticleGrid *grid, const ParticleRange *range,
                              const DepositBuffers *buffers, const Path *path, lanes_mask live, lanes charge,
                              Footprints *prints, lanes amount[PATH_POINTS])
{
    lanes row, column, none = lanes_of(0);
    ShapeSupport z = axial_support(path, &column),
                 r = radial_support(path, range->row, buffers->rows_below, &row);
    prints->node = lanes_to_int(row * PATCH_COLUMNS + column);
    prints->wide = lanes_to_int(lanes_select(r.wide, lanes_of(WIDE_R), none) +
                                lanes_select(z.wide, lanes_of(WIDE_Z), none));
    if (lanes_any(r.wide & live))
        set_radial(grid, SUPPORT, path, r, charge, prints, amount);
    else
        set_radial(grid, SUPPORT - 1, path, r, charge, prints, amount);
    if (lanes_any(z.wide & live))
        set_axial(grid, SUPPORT, path, z, prints);
    else
        set_axial(grid, SUPPORT - 1, path, z, prints);
}

HOST_DEVICE void set_slot(const DepositBuffers *buffers, int slot, const lanes amount[PATH_POINTS],
                          Phase carried, lanes *record)
{
    lanes angular[CHANNELS], angular_start[CHANNELS];
    ptrdiff_t quads = buffers->vectors * (LANES / 4);
    slot_factors(amount, carried, angular, angular_start);
    quads_store(angular, (quad *)record + slot, 2 * quads);
    quads_store(angular_start, (quad *)record + quads + slot, 2 * quads);
}

HOST_DEVICE lanes_mask first_lanes(int count)
{
    return (lanes){EACH_LANE(SAME_LANE, 0)} < (real)count;
}

// For the vector of particles from `index`.
HOST_DEVICE void set_footprints(const ParticleGrid *grid, const ParticleRange *range,
                                const DepositBuffers *buffers, Deposit deposit, const Path *path, int index,
                                Footprints *prints)
{
    lanes charge =
              with_own_charge(range, index, range->charge) * lanes_load(range->attribute[P_WEIGHT] + index),
          amount[PATH_POINTS];
    set_supports(grid, range, buffers, path, first_lanes(range->count - index), live_charge(path, charge),
                 prints, amount);

    Phase carried = carried_by(path, deposit == DEPOSIT_CURRENT);
    set_slot(buffers, 0, amount, carried, prints->angular);
    Harmonic harmonic = first_harmonic(path, amount);
    for (int m = 1; m < grid->modes; m++) {
        if (m > 1)
            harmonic = next_harmonic(path, harmonic);
        set_slot(buffers, cos_slot(m), harmonic.slot[0], carried, prints->angular);
        set_slot(buffers, sin_slot(m), harmonic.slot[1], carried, prints->angular);
    }
    if (grid->envelope && deposit == DEPOSIT_CURRENT) {
        lanes chi[CHANNELS] = {
            susceptibility_factor(path, amount, with_own_charge(range, index, range->charge / range->mass),
                                  lanes_load(range->attribute[P_INVERSE_GAMMA] + index))};
        quads_store(chi, (quad *)prints->angular + grid->slots, 2 * buffers->vectors * (LANES / 4));
    }
}

// Deposits the same footprints again, each times its `speed`. That uses them up.
static __attribute__((noinline)) void scatter_flux(const DepositBuffers *buffers, Footprints *prints,
                                                   lanes speed, int count, real *patch)
{
    for (int l = 0; l < count; l++) {
        if (speed[l] == 0)
            continue;
        for (int i = 0; i < SUPPORT; i++)
            ((quad *)prints->axial[i])[quad_place(l)] *= speed[l];
        lanes *node = (lanes *)patch + prints->node[l];
        if (prints->wide[l] & WIDE_Z)
            scatter(buffers, prints, l, 1, prints->wide[l] & WIDE_R, SUPPORT, node);
        else
            scatter(buffers, prints, l, 1, prints->wide[l] & WIDE_R, SUPPORT - 1, node);
    }
}

static __attribute__((noinline)) void list_far_paths(const ParticleGrid *grid, const ParticleRange *range,
                                                     bool current, int index, lanes_mask far, FarPaths *list)
{
    for (int l = 0; l < smaller(LANES, range->count - index); l++)
        if (far[l])
            far_paths_add(list, far_path_of(grid, range, index + l, current));
}

void deposit_range(const ParticleGrid *shared_grid, Deposit deposit, const ParticleRange *shared_range,
                   DepositBuffers *shared_buffers, int patch)
{
    // Copies, which the compiler knows that no store changes.
    const ParticleGrid grid = *shared_grid;
    const ParticleRange range = *shared_range;
    const DepositBuffers buffers = {.vectors = shared_buffers->vectors,
                                    .rows = shared_buffers->rows,
                                    .rows_below = shared_buffers->rows_below};
    real *nodes = patch_at(shared_buffers, patch);
    Attribute from = deposit == DEPOSIT_CURRENT ? P_OLD_X : P_X;
    lanes angular[BATCH_VECTORS][LANES * 2 * buffers.vectors];
    memset(angular, 0, sizeof angular);
    Footprints prints[BATCH_VECTORS];
    for (int v = 0; v < BATCH_VECTORS; v++)
        prints[v].angular = angular[v];

    for (int begin = 0; begin < range.count; begin += BATCH)
        for (int segment = 0, more = true; more; segment++) {
            int count = smaller(BATCH, range.count - begin), vectors = groups_of(LANES, count);
            Path paths[BATCH_VECTORS];
            for (int v = 0; v < vectors; v++)
                segment_path(&grid, load_vector(&range, from, begin + v * LANES),
                             load_vector(&range, P_X, begin + v * LANES), segment, &paths[v]);
            for (int v = 0; v < vectors && grid.pieces > 1; v++) {
                int index = begin + v * LANES;
                bool current = deposit == DEPOSIT_CURRENT;
                lanes_mask far = set_far_aside(&grid, range.row, current, load_vector(&range, from, index),
                                               load_vector(&range, P_X, index), &paths[v]);
                if (segment == 0 && lanes_any(far))
                    list_far_paths(shared_grid, shared_range, current, index, far,
                                   &shared_buffers->far[patch]);
            }
            more = false;
            for (int v = 0; v < vectors && deposit == DEPOSIT_CURRENT && segment + 1 < grid.segments; v++)
                more |= lanes_any((paths[v].segments > (real)(segment + 1)) & first_lanes(count - v * LANES));
            for (int v = 0; v < vectors; v++)
                set_footprints(&grid, &range, &buffers, deposit, &paths[v], begin + v * LANES, &prints[v]);
            for (int v = 0; v < vectors; v++)
                scatter_lanes(&buffers, &prints[v], smaller(LANES, count - v * LANES), nodes);
            for (int v = 0; v < vectors && deposits_flux(&grid, deposit); v++) {
                lanes speed = flux_speed(&grid, &paths[v]);
                if (lanes_any((speed != 0) & first_lanes(count - v * LANES)))
                    scatter_flux(&buffers, &prints[v], speed, smaller(LANES, count - v * LANES),
                                 buffers_flux(shared_buffers, patch));
            }
        }
}
