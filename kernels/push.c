#include "kernels/push.h"

#include "kernels/batch.h"
#include "kernels/memory.h"
#include "kernels/ponderomotive.h"
#include "kernels/shuffle.h"

enum { MARGIN = 2 };

// A node's values fill `vectors` vectors: the six fields of each slot, and then those of the envelope.
struct FieldPatch {
    int values, vectors, rows, columns;
    lanes nodes[]; // [vector][row][column]
};

// Where a vector of particles is on the patch.
typedef struct {
    lanes axial[4], radial[4];
    Phase angle;
    lanes_int node;
} Place;

FieldPatch *field_patch_create(const ParticleGrid *grid)
{
    FieldPatch shape = {.values = (grid->slots - 1) * FIELD_COUNT + gathered_count(grid),
                        .rows = grid->refine_r * TILE_ROWS + 2 * MARGIN,
                        .columns = grid->refine_z * TILE_COLUMNS + 2 * MARGIN};
    shape.vectors = groups_of(LANES, shape.values);
    FieldPatch *patch =
        allocate(1, sizeof shape + sizeof(lanes) * shape.vectors * shape.rows * shape.columns);
    *patch = shape;
    return patch;
}

void field_patch_fill(FieldPatch *patch, const ParticleGrid *grid, const Planes *fields, const Piece *piece)
{
    int first = grid->refine_z * piece->column - MARGIN;
    int count =
        smaller(patch->columns, fields->columns + MARGIN - first); // a periodic box's last tile is short
    for (int value = 0; value < patch->values; value++) {
        int beyond = value - grid->slots * FIELD_COUNT;
        int slot = beyond < 0 ? value / FIELD_COUNT : 0,
            plane = beyond < 0 ? value % FIELD_COUNT : FIELD_COUNT + beyond;
        real parity = (real)axis_parity(slot_mode(slot), gathered_is_polar(plane));
        real *to = (real *)(patch->nodes + value / LANES * patch->rows * patch->columns) + value % LANES;
        for (int k = 0; k < patch->rows; k++, to += patch->columns * LANES) {
            int row = grid->refine_r * piece->row + k - MARGIN;
            const real *from =
                planes_row(&fields[plane], slot, folded_row(row, grid->refine_r * grid->nr)) + first;
            real sign = row < 0 ? parity : 1;
            FOR_UNROLLED (int i = 0; i < count; i++)
                to[i * LANES] = sign * from[i];
        }
    }
}

BODY void locate(const ParticleGrid *grid, const FieldPatch *patch, const Piece *piece, Vector position,
                 Place *place)
{
    Ring ring = ring_at(grid, position.x, position.y);
    lanes row = refined(ring.row - (real)piece->row, grid->refine_r),
          column = refined(column_at(position.z), grid->refine_z);
    lanes k = lanes_floor(lanes_clamp(row, -1, (real)(grid->refine_r * TILE_ROWS - 1)));
    lanes i = lanes_floor(lanes_clamp(column, -1, (real)(grid->refine_z * TILE_COLUMNS - 1)));
    shape_weights(grid->shape, row - k, place->radial);
    shape_weights(grid->shape, column - i, place->axial);
    place->angle = ring.angle;
    place->node = lanes_to_int((k + (MARGIN - 1)) * (real)patch->columns + (i + (MARGIN - 1)));
}

// One particle at a time, with vectors across its components; then back to vectors across particles.
BODY void gather(const FieldPatch *patch, const Place *place, lanes *values)
{
    ptrdiff_t vectors = patch->vectors, columns = patch->columns, plane = patch->rows * columns;
    for (int l = 0; l < LANES; l++) {
        lanes axial[4], radial[4];
        FOR_UNROLLED (int n = 0; n < 4; n++) {
            axial[n] = lanes_of(place->axial[n][l]);
            radial[n] = lanes_of(place->radial[n][l]);
        }
        const lanes *node = patch->nodes + place->node[l];
        for (int v = 0; v < vectors; v++, node += plane) {
            lanes row[4];
            FOR_UNROLLED (int k = 0; k < 4; k++) {
                const lanes *first = node + k * columns;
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
    lanes half_kick = lanes_of(piece.charge / piece.mass * grid.dt / (real)(2 * grid.substeps));
    lanes values[patch->vectors * LANES];
    for (int begin = 0; begin < piece.count; begin += BATCH) {
        int vectors = smaller(BATCH_VECTORS, groups_of(LANES, piece.count - begin));
        Place place[BATCH_VECTORS];
        Vector e[BATCH_VECTORS], b[BATCH_VECTORS];
        Ponderomotive laser[BATCH_VECTORS];
        for (int v = 0; v < vectors; v++)
            locate(&grid, patch, &piece, load_vector(&piece, P_X, begin + v * LANES), &place[v]);
        for (int v = 0; v < vectors; v++) {
            gather(patch, &place[v], values);
            sum_modes(grid.modes, values, place[v].angle, &e[v], &b[v]);
            if (grid.envelope)
                laser[v] = ponderomotive_at(values + grid.slots * FIELD_COUNT, place[v].angle,
                                            piece.charge / piece.mass);
        }
        for (int v = 0; v < vectors; v++) {
            Vector u = load_vector(&piece, P_UX, begin + v * LANES);
            Vector push = scaled(half_kick, e[v]), turn = scaled(half_kick, b[v]);
            u = grid.envelope ? ponderomotive_kicks(&grid, u, push, turn, &laser[v])
                              : kicks(&grid, u, push, turn);
            store_vector(&piece, P_UX, begin + v * LANES, u);
        }
        for (int v = 0; v < vectors; v++) {
            int index = begin + v * LANES;
            Vector u = load_vector(&piece, P_UX, index), position = load_vector(&piece, P_X, index);
            lanes inverse =
                grid.envelope ? drift_inverse_gamma(&grid, u, &laser[v]) : inverse_gamma(u, lanes_of(1));
            if (grid.envelope)
                lanes_store(piece.attribute[P_INVERSE_GAMMA] + index, inverse);
            store_vector(&piece, P_OLD_X, index, position);
            store_vector(&piece, P_X, index, drift(&grid, position, u, inverse));
        }
    }
}
