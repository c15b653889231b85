#include "kernels/push.h"

#include "kernels/batch.h"
#include "kernels/memory.h"
#include "kernels/push_steps.h"
#include "kernels/shuffle.h"

enum { LARGEST_GROUP = 6 };

// A node's values fill `vectors` vectors: the six fields of each slot, and then those of the envelope.
struct FieldPatch {
    int values, vectors, rows, columns;
    int reached, offset[16]; // the nodes that a shape reaches, in vectors from the first of its 4 x 4
    lanes nodes[];           // [row][column][vector]
};

// Where a vector of particles is on the patch.
typedef struct {
    lanes weight[16];
    Phase angle;
    lanes_int node;
} Place;

FieldPatch *field_patch_create(const ParticleGrid *grid)
{
    FieldPatch shape = {.values = (grid->slots - 1) * FIELD_COUNT + gathered_count(grid),
                        .rows = gathered_rows(grid),
                        .columns = LANES * groups_of(LANES, gathered_columns(grid))};
    shape.vectors = groups_of(LANES, shape.values);
    int skipped = grid->shape == 1;
    for (int k = skipped; k < 4 - skipped; k++)
        for (int i = skipped; i < 4 - skipped; i++)
            shape.offset[shape.reached++] = (k * shape.columns + i) * shape.vectors;
    FieldPatch *patch =
        allocate(1, sizeof shape + sizeof(lanes) * shape.vectors * shape.rows * shape.columns);
    *patch = shape;
    return patch;
}

void field_patch_fill(FieldPatch *patch, const ParticleGrid *grid, const Planes *fields, const Piece *piece)
{
    int first = grid->refine_z * piece->column - GATHER_MARGIN, vectors = patch->vectors;
    int count = smaller(patch->columns,
                        fields->columns + GATHER_MARGIN - first); // a periodic box's last tile is short
    for (int v = 0; v < vectors; v++) {
        const real *from[LANES];
        lanes parity = {0};
        for (int l = 0; l < LANES; l++) {
            int value = smaller(v * LANES + l, patch->values - 1), beyond = value - grid->slots * FIELD_COUNT;
            int slot = beyond < 0 ? value / FIELD_COUNT : 0,
                plane = beyond < 0 ? value % FIELD_COUNT : FIELD_COUNT + beyond;
            parity[l] = (real)axis_parity(slot_mode(slot), gathered_is_polar(plane));
            from[l] = planes_row(&fields[plane], slot, 0) + first;
        }
        for (int k = 0; k < patch->rows; k++) {
            int row = grid->refine_r * piece->row + k - GATHER_MARGIN;
            ptrdiff_t start = folded_row(row, grid->refine_r * grid->nr) * fields->pitch;
            lanes *to = patch->nodes + k * patch->columns * vectors + v,
                  sign = row < 0 ? parity : lanes_of(1);
            for (int i = 0; i < count; i += LANES) {
                lanes square[LANES];
                FOR_UNROLLED (int l = 0; l < LANES; l++)
                    square[l] = lanes_load(from[l] + start + i);
                lanes_transpose(square, 1, square, 1);
                FOR_UNROLLED (int l = 0; l < LANES; l++)
                    to[(i + l) * vectors] = sign * square[l];
            }
        }
    }
}

BODY void locate(const ParticleGrid *grid, const FieldPatch *patch, const Piece *piece, Vector position,
                 Place *place)
{
    Reach reach = reach_of(grid, piece, position);
    if (grid->shape == 1)
        FOR_UNROLLED (int n = 0; n < 4; n++)
            place->weight[n] = reach.radial[1 + n / 2] * reach.axial[1 + n % 2];
    else
        FOR_UNROLLED (int n = 0; n < 16; n++)
            place->weight[n] = reach.radial[n / 4] * reach.axial[n % 4];
    place->angle = reach.angle;
    place->node = lanes_to_int((reach.row * (real)patch->columns + reach.column) * (real)patch->vectors);
}

// Sums `group` vectors of the nodes, for two particles. Neighbours in a ring mostly `share` their nodes, and
// then load them once. A small group splits each sum in two, so that no addition waits for the last.
BODY void sum_nodes(int group, bool share, const FieldPatch *patch, const lanes *const first[2],
                    const real *weights, lanes *values)
{
    int sums = 2 * group <= LARGEST_GROUP ? 2 : 1;
    lanes sum[2][2][LARGEST_GROUP] = {0};
    for (int start = 0; start < patch->reached; start += 4)
        FOR_UNROLLED (int n = 0; n < 4; n++) {
            ptrdiff_t offset = patch->offset[start + n];
            FOR_UNROLLED (int v = 0; v < group; v++) {
                lanes shared = share ? lanes_settled(first[0][offset + v]) : lanes_of(0);
                FOR_UNROLLED (int p = 0; p < 2; p++)
                    sum[p][n % sums][v] +=
                        weights[(start + n) * LANES + p] * (share ? shared : first[p][offset + v]);
            }
        }
    FOR_UNROLLED (int v = 0; v < group; v++)
        FOR_UNROLLED (int p = 0; p < 2; p++)
            values[v * LANES + p] = sums == 2 ? sum[p][0][v] + sum[p][1][v] : sum[p][0][v];
}

BODY void gather_group(int group, const FieldPatch *patch, int vector, const Place *place, lanes *values)
{
    for (int l = 0; l < LANES; l += 2) {
        const int *node = (const int *)&place->node + l;
        const lanes *first[2] = {patch->nodes + vector + node[0], patch->nodes + vector + node[1]};
        const real *weights = (const real *)place->weight + l;
        if (node[0] == node[1])
            sum_nodes(group, true, patch, first, weights, values + vector * LANES + l);
        else
            sum_nodes(group, false, patch, first, weights, values + vector * LANES + l);
    }
}

// With vectors across the components of a particle; then back to vectors across particles.
BODY void gather(const FieldPatch *patch, const Place *place, lanes *values)
{
    for (int v = 0, group = 0; v < patch->vectors; v += group) {
        int left = patch->vectors - v;
        group = left <= LARGEST_GROUP ? left : left < 2 * LARGEST_GROUP ? (left + 1) / 2 : LARGEST_GROUP;
        switch (group) {
        case 1: gather_group(1, patch, v, place, values); break;
        case 2: gather_group(2, patch, v, place, values); break;
        case 3: gather_group(3, patch, v, place, values); break;
        case 4: gather_group(4, patch, v, place, values); break;
        case 5: gather_group(5, patch, v, place, values); break;
        default: gather_group(LARGEST_GROUP, patch, v, place, values);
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
    lanes values[patch->vectors * LANES];
    for (int begin = 0; begin < piece.count; begin += BATCH) {
        int vectors = smaller(BATCH_VECTORS, groups_of(LANES, piece.count - begin));
        Place place[BATCH_VECTORS];
        Vector e[BATCH_VECTORS], b[BATCH_VECTORS];
        Ponderomotive laser[BATCH_VECTORS];
        for (int v = 0; v < vectors; v++)
            locate(&grid, patch, &piece, load_vector(&piece, P_X, begin + v * LANES), &place[v]);
        for (int v = 0; v < vectors; v++) {
            if (v * sizeof(lanes) % CACHE_LINE == 0)
                FOR_UNROLLED (int a = 0; a < LASTING_ATTRIBUTES; a++)
                    __builtin_prefetch(piece.attribute[a] + begin + v * LANES + 2 * BATCH);
            gather(patch, &place[v], values);
            sum_modes(grid.modes, values, place[v].angle, &e[v], &b[v]);
            if (grid.envelope)
                laser[v] = ponderomotive_at(values + grid.slots * FIELD_COUNT, place[v].angle,
                                            piece.charge / piece.mass);
        }
        for (int v = 0; v < vectors; v++)
            accelerate(&grid, &piece, begin + v * LANES, e[v], b[v], &laser[v]);
        for (int v = 0; v < vectors; v++)
            move(&grid, &piece, begin + v * LANES, &laser[v]);
    }
}
