// Square banded matrices in double precision, from which the kernels' operators are made.
#pragma once

#include "kernels/fields/band.h"

// Entry (i, j) exists for |i - j| <= reach.
typedef struct {
    int size, reach;
    double *entries;
} Matrix;

Matrix matrix_create(int size, int reach);
void matrix_free(Matrix *matrix);

// Zero outside the band.
double matrix_get(const Matrix *matrix, int i, int j);
void matrix_add(Matrix *matrix, int i, int j, double value);

Matrix matrix_product(const Matrix *left, const Matrix *right);

// A copy, with `shift` added to its diagonal.
Matrix matrix_shifted(const Matrix *matrix, double shift);

// Entry i of matrix x.
double matrix_row_times(const Matrix *matrix, int i, const double *x);

// Replaces each of `count` vectors x, which lie end to end, with the y for which matrix y = x.
void matrix_solve(const Matrix *matrix, double *x, int count);

// The largest magnitude among the eigenvalues of the first `size` rows and columns.
double matrix_corner_radius(const Matrix *matrix, int size);

// The band acts on arrays that hold the rows from `first_input` on, and takes the others to be zero.
Band matrix_to_band(const Matrix *matrix, int first_input);
void band_free(Band *band);

BandFactors matrix_factors(const Matrix *matrix);
void band_factors_free(BandFactors *factors);
