#include "kernels/push.h"

#include "kernels/batch.h"
#include "kernels/memory.h"
#include "kernels/pusher.h"
#include "kernels/shuffle.h"

enum { MARGIN = 2, COLUMNS = TILE_COLUMNS + 2 * MARGIN, ROWS = TILE_ROWS + 2 * MARGIN };

// A node's values, slot after slot, fill `vectors` vectors.
struct FieldPatch {
    int vectors;
    lanes nodes[][ROWS][COLUMNS];
};

// Where a vector of particles is on the patch.
typedef struct {
    lanes axial[4], radial[4];
    Phase angle;
    lanes_int node;
} Place;

FieldPatch *field_patch_create(const ParticleGrid *grid)
{
    int vectors = groups_of(LANES, grid->slots * FIELD_COUNT);
    FieldPatch *patch = allocate(1, sizeof(FieldPatch) + vectors * sizeof patch->nodes[0]);
    patch->vectors = vectors;
    return patch;
}

void field_patch_fill(FieldPatch *patch, const ParticleGrid *grid, const Planes *fields, const Piece *piece)
{
    for (int k = 0; k < ROWS; k++) {
        int row = piece->row + k - MARGIN, image = folded_row(row, grid->nr);
        for (int value = 0; value < grid->slots * FIELD_COUNT; value++) {
            int slot = value / FIELD_COUNT, c = value % FIELD_COUNT;
            real sign = row < 0 ? (real)axis_parity(slot_mode(slot), c != E_Z && c != B_Z) : 1;
            const real *from = planes_row(&fields[c], slot, image) + piece->column - MARGIN;
            real *to = (real *)patch->nodes[value / LANES][k] + value % LANES;
            FOR_UNROLLED (int i = 0; i < COLUMNS; i++)
                to[i * LANES] = sign * from[i];
        }
    }
}

BODY void locate(const ParticleGrid *grid, const Piece *piece, Vector position, Place *place)
{
    Ring ring = ring_at(grid, position.x, position.y);
    lanes row = ring.row - (real)piece->row, column = column_at(position.z);
    lanes k = lanes_floor(lanes_clamp(row, -1, TILE_ROWS - 1));
    lanes i = lanes_floor(lanes_clamp(column, -1, TILE_COLUMNS - 1));
    shape_weights(grid->shape, row - k, place->radial);
    shape_weights(grid->shape, column - i, place->axial);
    place->angle = ring.angle;
    place->node = lanes_to_int(k * COLUMNS + i + (MARGIN - 1) * (COLUMNS + 1));
}

// One particle at a time, with vectors across its components; then back to vectors across particles.
BODY void gather(const FieldPatch *patch, const Place *place, lanes *values)
{
    for (int l = 0; l < LANES; l++) {
        lanes axial[4], radial[4];
        FOR_UNROLLED (int n = 0; n < 4; n++) {
            axial[n] = lanes_of(place->axial[n][l]);
            radial[n] = lanes_of(place->radial[n][l]);
        }
        const lanes *node = (const lanes *)patch->nodes + place->node[l];
        for (int v = 0; v < patch->vectors; v++, node += ROWS * COLUMNS) {
            lanes row[4];
            FOR_UNROLLED (int k = 0; k < 4; k++) {
                const lanes *first = node + k * COLUMNS;
                row[k] =
                    axial[0] * first[0] + axial[1] * first[1] + axial[2] * first[2] + axial[3] * first[3];
            }
            values[v * LANES + l] =
                radial[0] * row[0] + radial[1] * row[1] + radial[2] * row[2] + radial[3] * row[3];
        }
    }
    for (int v = 0; v < patch->vectors; v++)
        lanes_transpose(values + v * LANES, 1, values + v * LANES, 1);
}

void push_piece(const ParticleGrid *shared_grid, const FieldPatch *patch, const Piece *shared_piece)
{
    // Copies, which the compiler knows that no store changes.
    const ParticleGrid grid = *shared_grid;
    const Piece piece = *shared_piece;
    lanes half_kick = lanes_of(piece.charge * grid.dt / (2 * piece.mass));
    lanes values[patch->vectors * LANES];
    for (int begin = 0; begin < piece.count; begin += BATCH) {
        int vectors = smaller(BATCH_VECTORS, groups_of(LANES, piece.count - begin));
        Place place[BATCH_VECTORS];
        Vector e[BATCH_VECTORS], b[BATCH_VECTORS];
        for (int v = 0; v < vectors; v++)
            locate(&grid, &piece, load_vector(&piece, P_X, begin + v * LANES), &place[v]);
        for (int v = 0; v < vectors; v++) {
            gather(patch, &place[v], values);
            sum_modes(grid.modes, values, place[v].angle, &e[v], &b[v]);
        }
        for (int v = 0; v < vectors; v++) {
            Vector u = load_vector(&piece, P_UX, begin + v * LANES);
            u = boris(u, scaled(half_kick, e[v]), scaled(half_kick, b[v]));
            store_vector(&piece, P_UX, begin + v * LANES, u);
        }
        for (int v = 0; v < vectors; v++) {
            int index = begin + v * LANES;
            Vector u = load_vector(&piece, P_UX, index), position = load_vector(&piece, P_X, index);
            store_vector(&piece, P_OLD_X, index, position);
            store_vector(&piece, P_X, index, drift(&grid, position, u, inverse_gamma(u)));
        }
    }
}
