// Values between the rows: at any radius, or on even rows for readers that know no stretched grid.
#pragma once

#include "common/state/grid.h"
#include "kernels/fields/field_array.h"

enum { ROWS_AROUND = 6 };

// Lagrange's weights for a radius in the box. Row -1 is the image of row 0 across the axis, and so on.
typedef struct {
    int first, count;
    double weight[ROWS_AROUND];
} RowWeights;

RowWeights rows_around(const Grid *grid, double r);

// The box's nz values at r = (row + 1/2) dr, from one slot with all the primary nodes and this axis_parity().
// Where the grid has a row at that radius, these are its values.
void uniform_row(const Grid *grid, const FieldArray *plane, int parity, int row, double *values);
