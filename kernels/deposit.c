#include "kernels/deposit.h"

#include "kernels/batch.h"
#include "kernels/footprint.h"
#include "kernels/shuffle.h"

// The factors of a footprint that have channels are listed in a record: the radial and the axial ones, and
// then `angular` and `angular_start`, which take as many vectors as a node of the patch.
enum { RADIAL = 0, AXIAL = WINDOW, WINDOW_VECTORS = (2 * WINDOW * CHANNELS + LANES - 1) / LANES };

// The rest of the footprints of a batch.
typedef struct {
    _Alignas(lanes) real radial_start[WINDOW][BATCH];
    _Alignas(lanes) int node[BATCH];
    _Alignas(lanes) int wide[BATCH]; // WIDE_R and WIDE_Z
} Windows;

enum { WIDE_R = 1, WIDE_Z = 2 };

// Adds one or two particles with the same window, with vectors across their channels and slots.
// No two lanes meet the same value.
BODY void scatter(const Patches *patches, const lanes *records, const Windows *windows, int first, int count,
                  bool wide_r, int columns, lanes *node)
{
    int vectors = patches->vectors, length = WINDOW_VECTORS + 2 * vectors;
    const lanes *record[2] = {records + first * length, records + (first + count - 1) * length};
    lanes axial[2][WINDOW], angular[2], angular_start[2], ring[2];
    FOR_UNROLLED (int p = 0; p < count; p++)
        FOR_UNROLLED (int i = 0; i < columns; i++)
            axial[p][i] = lanes_of_quad((const real *)record[p] + (AXIAL + i) * CHANNELS);
    for (int v = 0; v < vectors; v++, node += patches->rows * PATCH_COLUMNS) {
        FOR_UNROLLED (int p = 0; p < count; p++) {
            angular[p] = record[p][WINDOW_VECTORS + v];
            angular_start[p] = record[p][WINDOW_VECTORS + vectors + v];
        }
        FOR_UNROLLED (int k = 0; k < WINDOW; k++) {
            if (k == WINDOW - 1 && !wide_r)
                break;
            FOR_UNROLLED (int p = 0; p < count; p++)
                ring[p] = lanes_of_quad((const real *)record[p] + (RADIAL + k) * CHANNELS) * angular[p] +
                          windows->radial_start[k][first + p] * angular_start[p];
            FOR_UNROLLED (int i = 0; i < columns; i++) {
                lanes sum = node[k * PATCH_COLUMNS + i];
                FOR_UNROLLED (int p = 0; p < count; p++)
                    sum += ring[p] * axial[p][i];
                node[k * PATCH_COLUMNS + i] = sum;
            }
        }
    }
}

// Neighbours in a ring mostly share a window, and then also its loads and stores.
BODY void scatter_batch(const Patches *patches, const lanes *records, const Windows *windows, int count,
                        real *patch)
{
    for (int p = 0; p < count; p++) {
        lanes *node = (lanes *)patch + windows->node[p];
        int wide = windows->wide[p];
        if (p + 1 < count && windows->node[p + 1] == windows->node[p]) {
            wide |= windows->wide[p + 1];
            if (wide & WIDE_Z)
                scatter(patches, records, windows, p++, 2, wide & WIDE_R, WINDOW, node);
            else
                scatter(patches, records, windows, p++, 2, wide & WIDE_R, WINDOW - 1, node);
        } else if (wide & WIDE_Z) {
            scatter(patches, records, windows, p, 1, wide & WIDE_R, WINDOW, node);
        } else {
            scatter(patches, records, windows, p, 1, wide & WIDE_R, WINDOW - 1, node);
        }
    }
}

// A vector of particles, on one segment of their paths.
typedef struct {
    Vector start, end;
    Ring ring[PATH_POINTS];
} Path;

// Fills one record of vectors across the particles from `index`, and their windows.
BODY void footprints(const ParticleGrid *grid, const Piece *piece, const Patches *patches, Deposit deposit,
                     const Path *path, int index, lanes *record, Windows *windows)
{
    typedef lanes Channels[CHANNELS];
    int first = index % BATCH;
    lanes charge = piece->charge * lanes_load(piece->attribute[P_WEIGHT] + index);
    lanes share[PATH_POINTS], radial_start[WINDOW], *angular = record + WINDOW_VECTORS * LANES;
    real lowest_row = (real)(piece->row - patches->rows_below + 1), lowest_column = 1 - PATCH_BEHIND;
    Window z = axial_factors(grid, path->start.z, path->end.z, lowest_column,
                             lowest_column + PATCH_COLUMNS - WINDOW, (Channels *)record + AXIAL);
    Window r = radial_factors(grid, path->ring, lowest_row, lowest_row + (real)(patches->rows - WINDOW),
                              (Channels *)record + RADIAL, radial_start, share);
    Phase carried = deposit == DEPOSIT_CURRENT
                        ? polar_velocity(grid, path->start, path->end, path->ring[MIDDLE].angle)
                        : (Phase){lanes_of(1), lanes_of(0)};
    angular_factors(grid->modes, path->ring, share, charge, carried, (Channels *)angular,
                    (Channels *)(angular + patches->vectors * LANES));
    if (grid->envelope && deposit == DEPOSIT_CURRENT)
        susceptibility_factors(grid, share, charge, piece->charge / piece->mass,
                               lanes_load(piece->attribute[P_INVERSE_GAMMA] + index),
                               angular + grid->slots * CHANNELS);

    FOR_UNROLLED (int k = 0; k < WINDOW; k++)
        lanes_store(windows->radial_start[k] + first, radial_start[k]);
    lanes node = (r.first - lowest_row) * PATCH_COLUMNS + (z.first - lowest_column), none = lanes_of(0);
    lanes wide = lanes_select(r.wide, lanes_of(WIDE_R), none) + lanes_select(z.wide, lanes_of(WIDE_Z), none);
    *(lanes_int *)(windows->node + first) = lanes_to_int(node);
    *(lanes_int *)(windows->wide + first) = lanes_to_int(wide);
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
    int length = WINDOW_VECTORS + 2 * patches.vectors;
    lanes across[length * LANES], records[BATCH * length];
    memset(across, 0, sizeof across);
    Windows windows = {0};

    for (int begin = 0; begin < piece.count; begin += BATCH)
        for (int segment = 0; segment < segments; segment++) {
            int count = smaller(BATCH, piece.count - begin), vectors = groups_of(LANES, count);
            Path paths[BATCH_VECTORS];
            for (int v = 0; v < vectors; v++) {
                Vector first = load_vector(&piece, from, begin + v * LANES);
                Vector last = load_vector(&piece, P_X, begin + v * LANES);
                Vector start = paths[v].start = path_point(first, last, segment, segments);
                Vector end = paths[v].end = path_point(first, last, segment + 1, segments);
                Vector point[PATH_POINTS] = {start, path_middle(start, end), end};
                FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++)
                    paths[v].ring[p] = ring_at(&grid, point[p].x, point[p].y);
            }
            for (int v = 0; v < vectors; v++) {

                footprints(&grid, &piece, &patches, deposit, &paths[v], begin + v * LANES, across, &windows);
                for (int n = 0; n < length; n++)
                    lanes_transpose(across + n * LANES, 1, records + v * LANES * length + n, length);
            }
            scatter_batch(&patches, records, &windows, count, patch);
        }
}
