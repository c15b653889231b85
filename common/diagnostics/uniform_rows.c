#include "common/diagnostics/uniform_rows.h"

#include <math.h>

enum { POINTS = 6 };
static const double SAME_ROW = 1e-7;

// Of node `node` among the nodes first .. first + count - 1, for the value at x.
static double lagrange_weight(double x, int node, int first, int count)
{
    double weight = 1;
    for (int other = first; other < first + count; other++)
        if (other != node)
            weight *= (x - other) / (node - other);
    return weight;
}

void uniform_row(const Grid *grid, const Planes *planes, int slot, bool polar, int row, double *values)
{
    // Fields are smooth in the row number, and node k is at x = k.
    double x = grid_row_at(grid, (row + 0.5) * grid->dr) - 0.5;
    int count = fabs(x - round(x)) < SAME_ROW ? 1 : smaller(POINTS, 2 * grid->nr);
    int first = smaller((int)round(x - (count - 1) / 2.0), grid->nr - count);
    for (int node = first; node < first + count; node++) {
        double sign = node < 0 ? axis_parity(slot_mode(slot), polar) : 1;
        double weight = sign * lagrange_weight(x, node, first, count);
        const real *source = planes_row(planes, slot, folded_row(node, grid->nr)) + grid->z_layer;
        for (int i = 0; i < grid->nz; i++)
            values[i] = (node == first ? 0 : values[i]) + weight * source[i];
    }
}
