// Banded matrices that act along r, on many columns at once.
#pragma once

#include <stdbool.h>

#include "kernels/fields/blend.h"

// Work on arrays comes in blocks of BAND_ROWS rows and at most STRIP columns, which stay in cache.
enum { BAND_ROWS = 4, STRIP = 32 * COLUMN_BLOCK };

// For each block of BAND_ROWS output rows: `count` input rows from `first`, with BAND_ROWS weights each.
typedef struct {
    int rows, width; // the largest count
    int *first, *count;
    real *weights;
} Band;

HOST_DEVICE const real *band_weights(const Band *band, int block)
{
    return band->weights + (ptrdiff_t)block * band->width * BAND_ROWS;
}

typedef struct {
    int row, rows, column, columns; // `columns` is a whole number of column blocks
} Block;

// Blocks are numbered down each strip of columns in turn, so that neighbours share their input rows.
int block_count(const FieldArray *array);
Block block_at(const FieldArray *array, int index);

// `in` is a single slot.
void band_apply(const Band *band, const FieldArray *in, Block block, real out[BAND_ROWS][STRIP]);

// The blends all have the same number of addends.
void band_blend(const Band *band, const FieldArray *in, Block block, const Blend blends[]);

// out += factor band in, or with a factor of 0, out = band in. `bands` has one band for each mode.
void apply_along_r(const Band *bands, const FieldArray *in, real factor, FieldArray *out);

// out += factor (1/r) d(in)/dtheta
void add_theta_derivative(FieldArray *out, real factor, const real *inverse_r, const FieldArray *in);

// The LU factors of a banded matrix, with its row exchanges.
typedef struct {
    int rows, below, above;
    int *pivot;    // the row exchanged with each row
    real *lower;   // [rows][below]: multiples of a row to take from the rows after it
    real *upper;   // [rows][above]: a row of U after its diagonal
    real *inverse; // [rows]: of U's diagonal
} BandFactors;

// Solves in place. `factors` has one entry for each mode.
void solve_along_r(const BandFactors *factors, FieldArray *array);
