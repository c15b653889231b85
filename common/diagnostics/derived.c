#include "common/diagnostics/derived.h"

#include <math.h>

#include "common/setup/solver.h"
#include "common/stages/centre.h"
#include "common/stages/correct.h"
#include "common/stages/particles.h"

static Planes grid_planes(const Grid *grid)
{
    return planes_create(grid->slots, grid->rows, grid->columns);
}

Planes centred_quantity(State *state, const Quantity *quantity)
{
    Planes centred = grid_planes(&state->grid);
    planes_close_ends(quantity->planes, state->grid.periodic);
    centre(state, quantity, state_solver(state)->axial.centre, &centred);
    return centred;
}

static Planes species_density(State *state, int species, bool before_push)
{
    Planes density = grid_planes(&state->grid);
    Charges all = {.tiles = &state->species[species].tiles,
                   .before_push = before_push,
                   .charge = state->deck->species[species].charge};
    deposit_charge(state, all, &density);
    return density;
}

Planes charge_density(State *state, int species)
{
    return species_density(state, species, false);
}

// In the box, but for `margin` columns at each end.
static double largest_in_box(const Grid *grid, const Planes *planes, int margin)
{
    double largest = 0;
#pragma omp parallel for collapse(2) schedule(static) reduction(max : largest)
    for (int slot = 0; slot < grid->slots; slot++)
        for (int k = 0; k < grid->nr; k++) {
            const real *row = planes_row(planes, slot, k) + grid->z_layer;
            for (int i = margin; i < grid->nz - margin; i++)
                largest = fabs(row[i]) > largest ? fabs(row[i]) : largest;
        }
    return largest;
}

double gauss_residual(State *state)
{
    const Grid *grid = &state->grid;
    if (state->deck->species_count == 0)
        return NAN;
    Solver *solver = state_solver(state);
    Planes missing = grid_planes(grid), error = grid_planes(grid);
    double scale = 0;
    planes_add(&missing, -1, &state->background);
    for (int s = 0; s < state->deck->species_count; s++) {
        Planes density = species_density(state, s, state->last_stage != STAGE_FIELDS); // at the fields' time
        scale = fmax(scale, largest_in_box(grid, &density, 0));
        planes_add(&missing, -1, &density);
        planes_free(&density);
    }
    planes_close_ends(&missing, grid->periodic);
    apply_along_z(&solver->axial.filter, &missing, &error);

    apply_along_z(&solver->axial.derivative[0], &state->fields[E_Z], &solver->spare);
    planes_add(&error, 1, &solver->spare);
    radial_displacement(state, &solver->axial.centre[0], &solver->spare);
    add_planar_divergence(&solver->maxwell, &solver->spare, &state->fields[E_T], &error);

    int margin = grid->periodic ? 0 : state->deck->solver.order_z / 2 + 1;
    double residual = scale > 0 && 2 * margin < grid->nz ? largest_in_box(grid, &error, margin) / scale : NAN;
    planes_free(&missing);
    planes_free(&error);
    return residual;
}
