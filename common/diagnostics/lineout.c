#include "common/diagnostics/lineout.h"

#include <stdlib.h>

#include "common/base/fail.h"
#include "common/diagnostics/box.h"
#include "common/diagnostics/uniform_rows.h"
#include "common/state/differences.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

static const double ROUNDING = 1e-6; // in cells: a line on an edge of the box is inside

static Lineout lineout_create(int count)
{
    return (Lineout){count, allocate((size_t)count, sizeof(double)), allocate((size_t)count, sizeof(double))};
}

void lineout_free(Lineout *lineout)
{
    free(lineout->position);
    free(lineout->values);
}

// An r or theta component is smooth across the axis once its sign is changed on the far side.
static Lineout along_z(const State *state, const Slice *slice, bool polar, double r)
{
    const Grid *grid = &state->grid;
    Lineout lineout = lineout_create(grid->nz);
    RowWeights rows = rows_around(grid, r);
    for (int n = 0; n < rows.count; n++) {
        int node = rows.first + n;
        double weight = node < 0 && polar ? -rows.weight[n] : rows.weight[n];
        const double *values = slice_row(slice, grid->nr + node);
        for (int i = 0; i < grid->nz; i++)
            lineout.values[i] += weight * values[i];
    }
    for (int i = 0; i < grid->nz; i++)
        lineout.position[i] = state_column_z(state, grid->z_layer + i) * UNIT_LENGTH;
    return lineout;
}

// A carrier needs the solver's order. The stencil stays centred, so it shrinks to one column at an open end.
static Lineout across(const State *state, const Slice *slice, double z)
{
    const Grid *grid = &state->grid;
    double place = (z - state_box(state).z_min) / grid->dz - 0.5;
    int before = (int)floor(place), reach = state->deck->solver.order_z / 2;
    if (!grid->periodic)
        reach = smaller(reach, smaller(before + 1, grid->nz - 1 - before));
    int count = reach > 0 ? 2 * reach : 1, first = reach > 0 ? before + 1 - reach : before < 0 ? 0 : before;

    Lineout lineout = lineout_create(slice->rows);
    for (int column = first; column < first + count; column++) {
        double weight = lagrange_basis_uniform(first, count, column, place);
        for (int row = 0; row < slice->rows; row++)
            lineout.values[row] += weight * slice_row(slice, row)[wrapped(column, grid->nz)];
    }
    for (int row = 0; row < slice->rows; row++)
        lineout.position[row] = slice_row_position(slice, row) * UNIT_LENGTH;
    return lineout;
}

static void require_inside(const char *option, double at, double low, double high, double cell)
{
    if (!(at >= low - ROUNDING * cell && at <= high + ROUNDING * cell))
        fail(STATUS_BAD_INPUT, "%s: %.9g um is outside the box, which now spans %.9g to %.9g um", option, at,
             low, high);
}

Lineout lineout_take(Simulation *sim, const MapField *field, FieldView view, Line line)
{
    State *state = sim->state;
    const Box box = state_box(state);
    double at = line.at / UNIT_LENGTH;
    if (line.across)
        require_inside("--z", at, box.z_min, box.z_min + box.length, box.dz);
    else
        require_inside("--r", at, 0, box.r_max, state->grid.dr);
    Slice slice = map_field_slice(sim, field, view);
    bool polar = field->shown == SHOW_R || field->shown == SHOW_T;
    Lineout lineout = line.across ? across(state, &slice, at) : along_z(state, &slice, polar, at);
    free(slice.values);
    return lineout;
}
