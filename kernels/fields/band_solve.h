// The forward and the backward sweep of a banded solve.
#pragma once

#include "kernels/base/lanes.h"
#include "kernels/fields/band.h"

// `vectors` is a constant, and they fill at most a block of columns.
HOST_DEVICE void solve_columns(int vectors, const BandFactors *factors, real *values, ptrdiff_t pitch)
{
    lanes row[COLUMN_BLOCK / LANES];
    for (int k = 0; k < factors->rows; k++) {
        lanes *here = (lanes *)(values + k * pitch), *pivot = (lanes *)(values + factors->pivot[k] * pitch);
        FOR_UNROLLED (int v = 0; v < vectors; v++) {
            row[v] = pivot[v];
            pivot[v] = here[v];
            here[v] = row[v];
        }
        for (int j = 0; j < smaller(factors->below, factors->rows - 1 - k); j++) {
            lanes *later = (lanes *)(values + (k + 1 + j) * pitch);
            real multiple = factors->lower[k * factors->below + j];
            FOR_UNROLLED (int v = 0; v < vectors; v++)
                later[v] -= multiple * row[v];
        }
    }
    for (int k = factors->rows - 1; k >= 0; k--) {
        lanes *here = (lanes *)(values + k * pitch);
        FOR_UNROLLED (int v = 0; v < vectors; v++)
            row[v] = here[v];
        for (int j = smaller(factors->above, factors->rows - 1 - k) - 1; j >= 0; j--) {
            const lanes *later = (const lanes *)(values + (k + 1 + j) * pitch);
            FOR_UNROLLED (int v = 0; v < vectors; v++)
                row[v] -= factors->upper[k * factors->above + j] * later[v];
        }
        FOR_UNROLLED (int v = 0; v < vectors; v++)
            here[v] = row[v] * factors->inverse[k];
    }
}
