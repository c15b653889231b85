// A quantity in a plane through the axis, on both sides of it.
#pragma once

#include "common/state/state.h"

enum { ALL_MODES = -1 };

// Values at the box's nodes. The rows run from the wall at theta + pi, across the axis, to the wall at theta.
typedef struct {
    const Grid *grid;
    double theta;
    int mode; // the only one that it takes, or ALL_MODES
    int rows, columns;
    double *values;
} Slice;

// What multiplies a quantity at each angle: Ex = Er cos(theta) - Et sin(theta).
typedef enum { TIMES_ONE, TIMES_COSINE, TIMES_SINE } Projection;

// All zero. Release `values` with free().
Slice slice_create(const Grid *grid, double theta, int mode);

double *slice_row(const Slice *slice, int row);

// The signed distance from the axis.
double slice_row_position(const Slice *slice, int row);

// Adds the sum over its modes of arrays on the primary nodes.
void slice_add(Slice *slice, const FieldArray *array, double factor, Projection projection);

// The magnitude that the given share of the values does not exceed. Values below `negligible` times
// the largest are left out, so that empty space has no say.
double slice_quantile(const Slice *slice, double share, double negligible);

// Pixels that cover the box, z fastest, from the lower wall up. The caller frees them.
float *slice_pixels(const Slice *slice, int width, int height);
