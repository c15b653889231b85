// A plasma's profile from a table: bilinear between its nodes, and constant beyond them.
#pragma once

#include <stddef.h>

#include "kernels/base/real.h"

typedef struct {
    int nz, nr;      // 0 for no table
    double *numbers; // the rising z and r in metres, and then the values as [z][r]
} DensityTable;

HOST_DEVICE size_t density_table_size(const DensityTable *table)
{
    return (size_t)table->nz + table->nr + (size_t)table->nz * table->nr;
}

typedef struct {
    int below, above;
    double share; // of the one above
} Bracket;

HOST_DEVICE Bracket bracket_of(const double *nodes, int count, double x)
{
    int below = 0, above = count - 1;
    if (x <= nodes[below] || x >= nodes[above])
        return x <= nodes[below] ? (Bracket){below, below, 0} : (Bracket){above, above, 0};
    while (above - below > 1) {
        int middle = (below + above) / 2;
        *(nodes[middle] <= x ? &below : &above) = middle;
    }
    return (Bracket){below, above, (x - nodes[below]) / (nodes[above] - nodes[below])};
}

HOST_DEVICE double between(Bracket bracket, double below, double above)
{
    return (1 - bracket.share) * below + bracket.share * above;
}

HOST_DEVICE double density_table_at(const DensityTable *table, double z, double r)
{
    if (table->nz == 0)
        return 1;
    Bracket along = bracket_of(table->numbers, table->nz, z),
            across = bracket_of(table->numbers + table->nz, table->nr, r);
    const double *values = table->numbers + table->nz + table->nr;
    const double *behind = values + (size_t)along.below * table->nr,
                 *ahead = values + (size_t)along.above * table->nr;
    return between(along, between(across, behind[across.below], behind[across.above]),
                   between(across, ahead[across.below], ahead[across.above]));
}
