#include "common/step/matrix.h"

#include <assert.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "kernels/base/memory.h"

// Entries are in LAPACK's layout for a banded LU, which has room for the fill above the band.
static int column_length(const Matrix *matrix)
{
    return 3 * matrix->reach + 1;
}

static double *entry(const Matrix *matrix, int i, int j)
{
    return &matrix->entries[(size_t)j * column_length(matrix) + 2 * matrix->reach + i - j];
}

Matrix matrix_create(int size, int reach)
{
    Matrix matrix = {.size = size, .reach = smaller(reach, size - 1)};
    matrix.entries = allocate((size_t)size * column_length(&matrix), sizeof(double));
    return matrix;
}

void matrix_free(Matrix *matrix)
{
    free(matrix->entries);
}

static bool in_band(const Matrix *matrix, int i, int j)
{
    return abs(i - j) <= matrix->reach && smaller(i, j) >= 0 && larger(i, j) < matrix->size;
}

double matrix_get(const Matrix *matrix, int i, int j)
{
    return in_band(matrix, i, j) ? *entry(matrix, i, j) : 0;
}

void matrix_add(Matrix *matrix, int i, int j, double value)
{
    assert(in_band(matrix, i, j));
    *entry(matrix, i, j) += value;
}

Matrix matrix_product(const Matrix *left, const Matrix *right)
{
    Matrix product = matrix_create(left->size, left->reach + right->reach);
    for (int k = 0; k < product.size; k++)
        for (int j = larger(0, k - right->reach); j <= smaller(product.size - 1, k + right->reach); j++)
            for (int i = larger(0, k - left->reach); i <= smaller(product.size - 1, k + left->reach); i++)
                *entry(&product, i, j) += *entry(left, i, k) * *entry(right, k, j);
    return product;
}

Matrix matrix_shifted(const Matrix *matrix, double shift)
{
    Matrix shifted = matrix_create(matrix->size, matrix->reach);
    for (size_t n = 0; n < (size_t)matrix->size * column_length(matrix); n++)
        shifted.entries[n] = matrix->entries[n];
    for (int i = 0; i < matrix->size; i++)
        matrix_add(&shifted, i, i, shift);
    return shifted;
}

double matrix_row_times(const Matrix *matrix, int i, const double *x)
{
    double sum = 0;
    for (int j = larger(0, i - matrix->reach); j <= smaller(matrix->size - 1, i + matrix->reach); j++)
        sum += *entry(matrix, i, j) * x[j];
    return sum;
}

// The caller frees both results.
static Matrix factor(const Matrix *matrix, lapack_int **pivot)
{
    int size = matrix->size, reach = matrix->reach;
    Matrix lu = matrix_shifted(matrix, 0);
    *pivot = allocate(size, sizeof(lapack_int));
    if (LAPACKE_dgbtrf(LAPACK_COL_MAJOR, size, size, reach, reach, lu.entries, column_length(&lu), *pivot))
        fail(STATUS_RUN_FAILED, "a radial operator is singular");
    return lu;
}

void matrix_solve(const Matrix *matrix, double *x, int count)
{
    lapack_int *pivot = NULL;
    Matrix lu = factor(matrix, &pivot);
    LAPACKE_dgbtrs(LAPACK_COL_MAJOR, 'N', lu.size, lu.reach, lu.reach, count, lu.entries, column_length(&lu),
                   pivot, x, lu.size);
    matrix_free(&lu);
    free(pivot);
}

double matrix_corner_radius(const Matrix *matrix, int size)
{
    size = smaller(size, matrix->size);
    double *dense = allocate((size_t)size * (size + 2), sizeof(double));
    double *real_part = dense + (size_t)size * size, *imaginary_part = real_part + size, radius = 0;
    for (int n = 0; n < size * size; n++)
        dense[n] = matrix_get(matrix, n % size, n / size);
    if (LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', size, dense, size, real_part, imaginary_part, NULL, 1, NULL,
                      1))
        fail(STATUS_RUN_FAILED, "LAPACK found no eigenvalues of a radial operator");
    for (int n = 0; n < size; n++)
        radius = fmax(radius, hypot(real_part[n], imaginary_part[n]));
    free(dense);
    return radius;
}

Band matrix_to_band(const Matrix *matrix, int first_input)
{
    int blocks = groups_of(BAND_ROWS, matrix->size);
    Band band = {.rows = matrix->size, .width = BAND_ROWS + 2 * matrix->reach};
    band.first = allocate(2 * (size_t)blocks, sizeof(int));
    band.count = band.first + blocks;
    band.weights = allocate((size_t)blocks * band.width * BAND_ROWS, sizeof(real));
    for (int block = 0; block < blocks; block++) {
        int top = block * BAND_ROWS, begin = matrix->size, end = first_input;
        for (int i = top; i < smaller(top + BAND_ROWS, matrix->size); i++)
            for (int j = larger(first_input, i - matrix->reach); j <= i + matrix->reach; j++)
                if (matrix_get(matrix, i, j) != 0) {
                    begin = smaller(begin, j);
                    end = larger(end, j + 1);
                }
        begin = smaller(begin, end);
        band.first[block] = begin - first_input;
        band.count[block] = end - begin;
        real *weight = band.weights + (size_t)block * band.width * BAND_ROWS;
        for (int j = begin; j < end; j++)
            for (int row = 0; row < BAND_ROWS; row++)
                *weight++ = (real)matrix_get(matrix, top + row, j);
    }
    return band;
}

void band_free(Band *band)
{
    free(band->first);
    free(band->weights);
}

BandFactors matrix_factors(const Matrix *matrix)
{
    lapack_int *pivot = NULL;
    Matrix lu = factor(matrix, &pivot);
    int size = lu.size, exchange = 0; // U is wider than the matrix by the furthest exchange
    for (int k = 0; k < size; k++)
        exchange = larger(exchange, (int)pivot[k] - 1 - k);
    BandFactors factors = {.rows = size, .below = lu.reach, .above = lu.reach + exchange};
    factors.pivot = allocate(size, sizeof(int));
    factors.lower = allocate((size_t)size * factors.below, sizeof(real));
    factors.upper = allocate((size_t)size * factors.above, sizeof(real));
    factors.inverse = allocate(size, sizeof(real));
    for (int k = 0; k < size; k++) {
        factors.pivot[k] = (int)pivot[k] - 1;
        factors.inverse[k] = (real)(1 / *entry(&lu, k, k));
        for (int j = 0; j < smaller(factors.below, size - 1 - k); j++)
            factors.lower[k * factors.below + j] = (real)*entry(&lu, k + 1 + j, k);
        for (int j = 0; j < smaller(factors.above, size - 1 - k); j++)
            factors.upper[k * factors.above + j] = (real)*entry(&lu, k, k + 1 + j);
    }
    matrix_free(&lu);
    free(pivot);
    return factors;
}

void band_factors_free(BandFactors *factors)
{
    free(factors->pivot);
    free(factors->lower);
    free(factors->upper);
    free(factors->inverse);
}
