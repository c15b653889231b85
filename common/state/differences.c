#include "common/state/differences.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "kernels/base/memory.h"

Midpoint midpoint_weights(int order)
{
    Midpoint weights = {.pairs = order / 2};
    for (int a = 1; a < order; a += 2) {
        long double lagrange = 0.5L;
        for (int b = 1; b < order; b += 2)
            if (b != a)
                lagrange *= (long double)(b * b) / (b * b - a * a);
        weights.value[a / 2] = (double)lagrange;
        weights.slope[a / 2] = (double)(2 * lagrange / a);
    }
    return weights;
}

double seen_wavenumber(int order, double k)
{
    Midpoint weights = midpoint_weights(order);
    double seen = 0;
    for (int j = 0; j < weights.pairs; j++)
        seen += 2 * weights.slope[j] * sin(k * (j + 0.5));
    return seen;
}

// An even function is a polynomial in the square of the place.
double axis_weight(int order, int k)
{
    double squares[MAX_ORDER / 2] = {0};
    for (int b = 1; b <= order / 2; b++)
        squares[b - 1] = b * b;
    return lagrange_basis(squares, order / 2, k - 1, 0);
}

double lagrange_weight(int order, int k, double place)
{
    return lagrange_basis_uniform(-order / 2, order + 1, k, place);
}

// The left null vector of the difference from staggered nodes 1, 2, ... of an even function that is zero on
// the axis. h - 1 falls off geometrically, so the first `unknowns` of them are fitted by least squares.
void axis_quadrature(int order, int rows, double *h)
{
    Midpoint weights = midpoint_weights(order);
    int unknowns = 2 * order, equations = 3 * order;
    double *matrix = allocate((size_t)equations * unknowns, sizeof(double));
    double *excess = allocate(equations, sizeof(double));
    for (int row = 0; row < equations + order; row++)
        for (int j = 0; j < 2 * weights.pairs; j++) {
            int node = abs(j % 2 ? row - j / 2 : row + 1 + j / 2);
            double weight = j % 2 ? -weights.slope[j / 2] : weights.slope[j / 2];
            if (node == 0 || node > equations)
                continue;
            excess[node - 1] -= weight;
            if (row < unknowns)
                matrix[row * equations + node - 1] += weight;
        }
    if (LAPACKE_dgels(LAPACK_COL_MAJOR, 'N', equations, unknowns, 1, matrix, equations, excess, equations))
        fail(STATUS_RUN_FAILED, "LAPACK found no radial quadrature of order %d", order);
    for (int k = 0; k < rows; k++)
        h[k] = 1 + (k < unknowns ? excess[k] : 0);
    free(matrix);
    free(excess);
}
