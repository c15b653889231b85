#include "common/diagnostics/derived.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "common/grid/split.h"
#include "common/solver/solver.h"
#include "common/stages/centre.h"
#include "common/stages/clouds.h"
#include "common/stages/correct.h"

Planes centred_quantity(State *state, const Quantity *quantity)
{
    Planes centred = grid_planes(&state->grid, quantity->planes->slots);
    planes_close_ends(quantity->planes, state->grid.periodic);
    centre(state, quantity, &centred);
    return centred;
}

static Planes cloud_density(State *state, Cloud cloud)
{
    Planes density = grid_planes(&state->grid, state->grid.slots);
    deposit_charge(state, cloud, &density);
    return density;
}

Planes charge_density(State *state, int species)
{
    return cloud_density(state, species_cloud(state, species));
}

// In the box, but for `margin` columns at each end.
static double largest_in_box(const Grid *grid, const Planes *planes, int margin)
{
    double largest = 0;
    RowSums *rows = box_row_sums(grid, planes, margin);
    for (int n = 0; n < grid->slots * grid->nr; n++)
        largest = fmax(largest, rows[n].largest);
    free(rows);
    return largest;
}

double gauss_residual(State *state)
{
    const Grid *grid = &state->grid;
    if (state->deck->species_count == 0)
        return NAN;
    Solver *solver = state_solver(state);
    Planes missing = grid_planes(grid, grid->slots), error = grid_planes(grid, grid->slots);
    double scale = 0;
    planes_add(&missing, -1, &state->background);
    for (int s = 0; s < state->deck->species_count; s++) {
        Cloud cloud = species_cloud(state, s);
        cloud.before_push = state->last_stage != STAGE_FIELDS; // at the fields' time
        Planes density = cloud_density(state, cloud);
        scale = fmax(scale, largest_in_box(grid, &density, 0));
        planes_add(&missing, -1, &density);
        planes_free(&density);
    }
    filter_density(state, &missing, &error);

    apply_along_z(&solver->axial.derivative[0], &state->fields[E_Z], &solver->spare);
    planes_add(&error, 1, &solver->spare);
    apply_along_z_joined(&solver->axial.centre[0], &state->fields[E_R], &state->wall_memory[E_R],
                         &solver->spare);
    add_planar_divergence(&solver->maxwell, &solver->spare, &state->fields[E_T], &error);

    int margin = grid->periodic ? 0 : state->deck->solver.order_z / 2 + 1;
    double residual = scale > 0 && 2 * margin < grid->nz ? largest_in_box(grid, &error, margin) / scale : NAN;
    planes_free(&missing);
    planes_free(&error);
    return residual;
}

void laser_envelope(const State *state, int rows, Planes parts[2])
{
    const Grid *grid = &state->grid;
    const LaserSettings *laser = deck_envelope(state->deck);
    double kept = laser_wavenumber(laser) - envelope_carrier(laser);
    double time = state_time(state) + (state->last_stage == STAGE_ENVELOPE ? grid->dt : 0);
    for (int c = 0; c < 2; c++)
        parts[c] = planes_first_rows(&state->envelope[ENVELOPE_A + c], rows);
#pragma omp parallel for schedule(static)
    for (int i = 0; i < grid->columns; i++) {
        double complex no_carrier = cexp(-I * kept * (state_column_z(state, i) - time));
        for (int k = 0; k < rows; k++) {
            real *re = planes_row(&parts[0], 0, k) + i, *im = planes_row(&parts[1], 0, k) + i;
            double complex a = no_carrier * (*re + I * *im);
            *re = (real)creal(a);
            *im = (real)cimag(a);
        }
    }
}
