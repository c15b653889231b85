#include "common/diagnostics/uniform_rows.h"

#include <math.h>

#include "common/state/differences.h"

static const double SAME_ROW = 1e-7;

RowWeights rows_around(const Grid *grid, double r)
{
    // Fields are smooth in the row number, and node k is at x = k.
    double x = grid_row_at(grid, r) - 0.5;
    RowWeights rows = {.count = fabs(x - round(x)) < SAME_ROW ? 1 : smaller(ROWS_AROUND, 2 * grid->nr)};
    rows.first = smaller((int)round(x - (rows.count - 1) / 2.0), grid->nr - rows.count);
    for (int n = 0; n < rows.count; n++)
        rows.weight[n] = lagrange_basis_uniform(rows.first, rows.count, rows.first + n, x);
    return rows;
}

void uniform_row(const Grid *grid, const FieldArray *plane, int parity, int row, double *values)
{
    RowWeights rows = rows_around(grid, (row + 0.5) * grid->dr);
    for (int n = 0; n < rows.count; n++) {
        int node = rows.first + n;
        double weight = rows.weight[n] * (node < 0 ? parity : 1);
        const real *source = field_row(plane, 0, folded_row(node, grid->nr)) + grid->z_layer;
        for (int i = 0; i < grid->nz; i++)
            values[i] = (n == 0 ? 0 : values[i]) + weight * source[i];
    }
}
