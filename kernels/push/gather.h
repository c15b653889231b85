// The CPU's gather, from a copy of the fields around one tile.
#pragma once

#include "kernels/base/shuffle.h"
#include "kernels/push/field_patch.h"
#include "kernels/push/push_steps.h"

enum { LARGEST_GROUP = 6 };

// A node's values fill `vectors` vectors: the six fields of each slot, and then those of the envelope.
struct FieldPatch {
    int values, vectors, rows, columns;
    int reached, offset[16]; // the nodes that a shape reaches, in vectors from the first of its 4 x 4
    lanes nodes[];           // [row][column][vector]
};

HOST_DEVICE int gathered_values(const ParticleGrid *grid)
{
    return (grid->slots - 1) * FIELD_COUNT + gathered_count(grid);
}

// Where a vector of particles is on the patch.
typedef struct {
    lanes weight[16];
    Phase angle;
    lanes_int node;
} Place;

HOST_DEVICE void locate(const ParticleGrid *grid, const FieldPatch *patch, const ParticleRange *range,
                        Vector position, Place *place)
{
    Reach reach = reach_of(grid, range, position);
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
HOST_DEVICE void sum_nodes(int group, bool share, const FieldPatch *patch, const lanes *const first[2],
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

HOST_DEVICE void gather_group(int group, const FieldPatch *patch, int vector, const Place *place,
                              lanes *values)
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
HOST_DEVICE void gather(const FieldPatch *patch, const Place *place, lanes *values)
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
