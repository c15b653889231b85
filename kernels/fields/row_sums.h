// Sums along z, for diagnostics. The results are on the host.
#pragma once

#include <math.h>

#include "kernels/fields/field_array.h"

// The first `rows` rows, and `columns` columns from `first_column` on.
typedef struct {
    int rows, first_column, columns;
} Area;

typedef struct {
    double square, moment; // of f^2, and of that times the column's number
    double largest;        // |f|
} RowSums;

HOST_DEVICE void row_sums_take(RowSums *sums, double value, int column)
{
    sums->square += value * value;
    sums->moment += value * value * column;
    sums->largest = fabs(value) > sums->largest ? fabs(value) : sums->largest;
}

// Adds to the sums, of which there is one for each slot and row. The area's columns count from
// `first_number`.
void add_row_sums(const FieldArray *array, Area area, int first_number, RowSums *all);
