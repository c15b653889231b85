#include "kernels/deposit.h"

#include "kernels/batch.h"
#include "kernels/footprint.h"
#include "kernels/shuffle.h"

// A footprint's factors, as rows of CHANNELS values: one for each slot, then these.
enum { RADIAL = 0, AXIAL = WINDOW, WINDOW_FACTORS = 2 * WINDOW };
enum { WINDOW_VECTORS = (WINDOW_FACTORS * CHANNELS + LANES - 1) / LANES };

// The windows of a vector of particles.
typedef struct {
    lanes_int node;
    lanes_mask wide_r, wide_z;
} Windows;

// Adds one particle, with vectors across its channels and slots. No two lanes meet the same value.
BODY void scatter(const lanes *angular, int vectors, int patch_rows, bool wide_r, int columns, lanes *node)
{
    const real(*factor)[CHANNELS] = (const real(*)[CHANNELS])(angular + vectors);
    lanes own = lanes_of_quad(MIX_OWN), other = lanes_of_quad(MIX_OTHER), axial[WINDOW];
    FOR_UNROLLED (int i = 0; i < columns; i++)
        axial[i] = lanes_of_quad(factor[AXIAL + i]);
    for (int v = 0; v < vectors; v++, node += patch_rows * PATCH_COLUMNS) {
        lanes slots = angular[v];
        FOR_UNROLLED (int k = 0; k < WINDOW; k++) {
            if (k == WINDOW - 1 && !wide_r)
                break;
            lanes product = lanes_of_quad(factor[RADIAL + k]) * slots;
            lanes mixed = own * product + other * lanes_swap_pairs(product);
            FOR_UNROLLED (int i = 0; i < columns; i++)
                node[k * PATCH_COLUMNS + i] += mixed * axial[i];
        }
    }
}

// Fills `factors` for one vector of particles.
BODY Windows footprints(const ParticleGrid *grid, const Piece *piece, const Patches *patches, Deposit deposit,
                        Vector start, Vector end, const Ring ring[PATH_POINTS], lanes charge, lanes *factors)
{
    lanes(*factor)[CHANNELS] = (lanes(*)[CHANNELS])(factors + patches->vectors * LANES), share[PATH_POINTS];
    real lowest_row = (real)(piece->row - patches->rows_below + 1), lowest_column = 1 - PATCH_BEHIND;
    Window z = axial_factors(grid, start.z, end.z, lowest_column, lowest_column + PATCH_COLUMNS - WINDOW,
                             factor + AXIAL);
    Window r = radial_factors(grid, ring, lowest_row, lowest_row + (real)(patches->rows - WINDOW),
                              factor + RADIAL, share);
    Phase carried = deposit == DEPOSIT_CURRENT ? polar_velocity(grid, start, end, ring[MIDDLE].angle)
                                               : (Phase){lanes_of(1), lanes_of(0)};
    angular_factors(grid->modes, ring, share, charge, carried, (lanes(*)[CHANNELS])factors);
    lanes node = (r.first - lowest_row) * PATCH_COLUMNS + (z.first - lowest_column);
    return (Windows){lanes_to_int(node), r.wide, z.wide};
}

void deposit_piece(const ParticleGrid *shared_grid, Deposit deposit, const Piece *shared_piece,
                   const Patches *shared_patches, real *patch)
{
    // Copies, which the compiler knows that no store changes.
    const ParticleGrid grid = *shared_grid;
    const Piece piece = *shared_piece;
    const Patches patches = *shared_patches;
    Attribute from = deposit == DEPOSIT_CURRENT ? P_OLD_X : P_X;
    int segments = deposit == DEPOSIT_CURRENT ? grid.segments : 1;
    int length = patches.vectors + WINDOW_VECTORS;
    lanes factors[length * LANES], by_particle[BATCH * length];
    memset(factors, 0, sizeof factors);

    for (int begin = 0; begin < piece.count; begin += BATCH)
        for (int segment = 0; segment < segments; segment++) {
            int count = smaller(BATCH, piece.count - begin), vectors = groups_of(LANES, count);
            Vector start[BATCH_VECTORS], end[BATCH_VECTORS];
            Ring ring[BATCH_VECTORS][PATH_POINTS];
            Windows windows[BATCH_VECTORS];
            for (int v = 0; v < vectors; v++) {
                Vector first = load_vector(&piece, from, begin + v * LANES);
                Vector last = load_vector(&piece, P_X, begin + v * LANES);
                start[v] = path_point(first, last, segment, segments);
                end[v] = path_point(first, last, segment + 1, segments);
                Vector point[PATH_POINTS] = {start[v], path_middle(start[v], end[v]), end[v]};
                FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++)
                    ring[v][p] = ring_at(&grid, point[p].x, point[p].y);
            }
            for (int v = 0; v < vectors; v++) {
                lanes charge = piece.charge * lanes_load(piece.attribute[P_WEIGHT] + begin + v * LANES);
                windows[v] =
                    footprints(&grid, &piece, &patches, deposit, start[v], end[v], ring[v], charge, factors);
                for (int n = 0; n < length; n++)
                    lanes_transpose(factors + n * LANES, 1, by_particle + v * LANES * length + n, length);
            }
            for (int p = 0; p < count; p++) {
                const Windows *window = &windows[(unsigned)p / LANES];
                unsigned l = (unsigned)p % LANES;
                const lanes *own = by_particle + p * length;
                lanes *node = (lanes *)patch + window->node[l];
                if (window->wide_z[l])
                    scatter(own, patches.vectors, patches.rows, window->wide_r[l], WINDOW, node);
                else
                    scatter(own, patches.vectors, patches.rows, window->wide_r[l], WINDOW - 1, node);
            }
        }
}
