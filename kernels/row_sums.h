// Sums along z, for diagnostics. The results are on the host.
#pragma once

#include <math.h>

#include "kernels/planes.h"

// The first `rows` rows, and `columns` columns from `first_column` on.
typedef struct {
    int rows, first_column, columns;
} Area;

typedef struct {
    double square, moment; // of f^2, and of that times the column's number in the area
    double largest;        // |f|
} RowSums;

BODY void row_sums_take(RowSums *sums, double value, int column)
{
    sums->square += value * value;
    sums->moment += value * value * column;
    sums->largest = fabs(value) > sums->largest ? fabs(value) : sums->largest;
}

// One for each slot and row of the area. The caller frees them.
RowSums *row_sums(const Planes *planes, Area area);
