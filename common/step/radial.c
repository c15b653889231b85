#include "common/step/radial.h"

#include <math.h>
#include <stdlib.h>

#include "common/state/differences.h"
#include "kernels/base/memory.h"

typedef struct {
    bool from_staggered;
    bool differentiates;
    bool polar;      // the input is an r or theta component
    bool times_r;    // (1/r) d/dr r
    int wall_parity; // tangential E is odd about a conductor, and tangential B even
} Recipe;

static const Recipe RECIPES[RADIAL_OPERATORS] = {
    [GRADIENT] = {.differentiates = true, .wall_parity = -1},
    [GRADIENT_BZ] = {.from_staggered = true, .differentiates = true, .wall_parity = 1},
    [DIVERGENCE] =
        {.from_staggered = true, .differentiates = true, .polar = true, .times_r = true, .wall_parity = 1},
    [DIVERGENCE_ET] = {.differentiates = true, .polar = true, .times_r = true, .wall_parity = -1},
    [STAGGER_POLAR] = {.polar = true, .wall_parity = 1},
    [CENTRE_POLAR] = {.from_staggered = true, .polar = true, .wall_parity = 1},
    [CENTRE_BZ] = {.from_staggered = true, .wall_parity = 1},
};

typedef struct {
    const Grid *grid;
    Recipe recipe;
    int order, axis_parity;
    bool finite_on_axis;
    Matrix matrix;
} Builder;

// Gives `weight` to the input at `place` half-rows from the axis, or to its image if that is off the grid.
static void add_input(Builder *builder, int row, int place, double weight)
{
    int wall = 2 * builder->grid->rows;
    while (place < 0 || place > wall) {
        weight *= place < 0 ? builder->axis_parity : builder->recipe.wall_parity;
        place = place < 0 ? -place : 2 * wall - place;
    }
    if (place == 0 || (place == wall && builder->recipe.wall_parity < 0)) // the axis is not stored
        return;
    int column = (place - 1) / 2;
    const double *r = builder->recipe.from_staggered ? builder->grid->r_staggered : builder->grid->r;
    matrix_add(&builder->matrix, row, column, builder->recipe.times_r ? weight * r[column] : weight);
}

static void add_node(Builder *builder, int row, int place, double weight)
{
    add_input(builder, row, place, weight);
    if (place % (4 * builder->grid->rows) == 0 && builder->finite_on_axis)
        for (int k = 1; k <= builder->order / 2; k++)
            add_input(builder, row, 2 * k, weight * axis_weight(builder->order, k));
}

static Matrix operator_of(const Grid *grid, int order, int mode, Recipe recipe)
{
    Builder builder = {.grid = grid,
                       .recipe = recipe,
                       .order = order,
                       .axis_parity = axis_parity(mode, recipe.polar && !recipe.times_r),
                       .finite_on_axis = !recipe.times_r && mode == (recipe.polar ? 1 : 0),
                       .matrix = matrix_create(grid->rows, order / 2)};
    Midpoint weights = midpoint_weights(order);
    for (int row = 0; row < grid->rows; row++) {
        int place = 2 * row + (recipe.from_staggered ? 1 : 2);
        double scale = recipe.differentiates ? 1 / grid_row_height(grid, place / 2.0) : 1;
        if (recipe.times_r)
            scale /= recipe.from_staggered ? grid->r[row] : grid->r_staggered[row];
        for (int j = weights.pairs - 1; j >= 0; j--) {
            double weight = scale * (recipe.differentiates ? weights.slope[j] : weights.value[j]);
            add_node(&builder, row, place + 2 * j + 1, weight);
            add_node(&builder, row, place - 2 * j - 1, recipe.differentiates ? -weight : weight);
        }
    }
    return builder.matrix;
}

Matrix radial_operator(const Grid *grid, int order, int mode, RadialOperator which)
{
    return operator_of(grid, order, mode, RECIPES[which]);
}

Matrix radial_interpolation(const Grid *grid, int order, int mode, bool polar, double offset)
{
    Builder builder = {.grid = grid,
                       .recipe = {.wall_parity = 1},
                       .axis_parity = axis_parity(mode, polar),
                       .matrix = matrix_create(grid->rows, order / 2)};
    for (int k = -order / 2; k <= order / 2; k++) {
        double weight = lagrange_weight(order, k, offset);
        for (int row = 0; row < grid->rows; row++)
            add_input(&builder, row, 2 * (row + k) + 1, weight);
    }
    return builder.matrix;
}

// The paper's midpoint scheme is left as it is.
RowFilter gather_row_filter(const SolverSettings *settings)
{
    if (settings->shape == 1)
        return smooths_gather(settings) ? ROWS_SMOOTHED : ROWS_PLAIN;
    return settings->compensate && !supersamples_r(settings) && settings->current != CURRENT_MIDPOINT
               ? ROWS_SHARPENED
               : ROWS_PLAIN;
}

// A polynomial in s = sin^2(k dr / 2), by Horner's rule.
static Matrix radial_filter(const Grid *grid, RowFilter filter, int mode, bool polar, int wall_parity)
{
    enum { TERMS = 6 };
    static const double POWERS[][TERMS] = {[ROWS_SMOOTHED] = {1, 0, -10, 20, -15, 4}, // (1 - s)^4 (1 + 4 s)
                                           [ROWS_SHARPENED] = {1, 2. / 3, 0, 0, -5. / 3},
                                           [ROWS_OF_POTENTIAL] = {1, 0.5}};
    Builder s = {.grid = grid,
                 .recipe = {.wall_parity = wall_parity},
                 .axis_parity = axis_parity(mode, polar),
                 .matrix = matrix_create(grid->rows, 1)};
    for (int row = 0; row < grid->rows; row++)
        for (int k = -1; k <= 1; k++)
            add_input(&s, row, 2 * (row + k) + 1, k ? -0.25 : 0.5);
    int degree = TERMS - 1;
    while (POWERS[filter][degree] == 0)
        degree--;
    Matrix sum = matrix_create(grid->rows, 0);
    for (int n = degree; n >= 0; n--) {
        Matrix times_s = n < degree ? matrix_product(&s.matrix, &sum) : matrix_shifted(&sum, 0);
        matrix_free(&sum);
        sum = matrix_shifted(&times_s, POWERS[filter][n]);
        matrix_free(&times_s);
    }
    matrix_free(&s.matrix);
    return sum;
}

Matrix gather_along_r(const Grid *grid, int order, RowFilter filter, int mode, bool polar, bool staggered)
{
    if (!staggered)
        return radial_filter(grid, filter, mode, polar, 1);
    Recipe recipe = RECIPES[polar ? CENTRE_POLAR : CENTRE_BZ];
    if (polar && !grid->r_layer)
        recipe.wall_parity = -1;
    Matrix centring = operator_of(grid, order, mode, recipe);
    if (filter == ROWS_PLAIN)
        return centring;
    Matrix filtering = radial_filter(grid, filter, mode, polar, recipe.wall_parity),
           both = matrix_product(&filtering, &centring);
    matrix_free(&centring);
    matrix_free(&filtering);
    return both;
}

Matrix planar_laplacian(const Grid *grid, int order, int mode, bool staggered)
{
    Matrix divergence = radial_operator(grid, order, mode, staggered ? DIVERGENCE_ET : DIVERGENCE);
    Matrix gradient = radial_operator(grid, order, mode, staggered ? GRADIENT_BZ : GRADIENT);
    Matrix laplacian = matrix_product(&divergence, &gradient);
    for (int k = 0; k < grid->rows; k++)
        matrix_add(&laplacian, k, k, -pow(mode / (staggered ? grid->r_staggered[k] : grid->r[k]), 2));
    matrix_free(&divergence);
    matrix_free(&gradient);
    return laplacian;
}

// The weights whose sum over the gradient of any Bz of mode 0 is zero. They fall off quickly from the axis.
static double *left_null_vector(const Grid *grid, int order)
{
    Matrix gradient = radial_operator(grid, order, 0, GRADIENT_BZ),
           system = matrix_create(grid->rows, order / 2);
    // A uniform Bz has no gradient, so the first equation follows from the others. It gives way to the scale.
    matrix_add(&system, 0, 0, 1);
    for (int i = 1; i < grid->rows; i++)
        for (int j = larger(0, i - system.reach); j <= smaller(grid->rows - 1, i + system.reach); j++)
            matrix_add(&system, i, j, matrix_get(&gradient, j, i) * grid->dr);
    double *weights = allocate(grid->rows, sizeof *weights);
    weights[0] = 1;
    matrix_solve(&system, weights, 1);
    matrix_free(&gradient);
    matrix_free(&system);
    return weights;
}

Matrix axis_vortex_part(const Grid *grid, int order)
{
    double *weights = left_null_vector(grid, order), norm = 0;
    int size = smaller(grid->rows, 2 * order);
    for (int k = 0; k < size; k++)
        norm += weights[k] * weights[k] / grid->volume[k];
    Matrix part = matrix_create(size, size);
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            matrix_add(&part, i, j, weights[i] / grid->volume[i] * weights[j] / norm);
    free(weights);
    return part;
}

double largest_radial_wavenumber(const Grid *grid, int order, int mode)
{
    enum { NEAR_AXIS = 40 };
    double largest = seen_wavenumber(order, M_PI) / grid->dr; // far from the axis
    for (int staggered = 0; staggered < 2; staggered++) {
        Matrix laplacian = planar_laplacian(grid, order, mode, staggered);
        largest = fmax(largest, sqrt(matrix_corner_radius(&laplacian, NEAR_AXIS)));
        matrix_free(&laplacian);
    }
    return largest;
}
