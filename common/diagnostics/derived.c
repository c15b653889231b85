#include "common/diagnostics/derived.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "common/state/split.h"
#include "common/step/correct.h"
#include "common/step/nodal.h"
#include "common/step/species_view.h"

FieldArray nodal_quantity(Simulation *sim, Quantity quantity)
{
    FieldArray centred = grid_field(&sim->state->grid, quantity.array->slots);
    exchange_guard_cells(quantity.array, sim->state->grid.periodic);
    to_nodal(sim, &quantity, &centred);
    return centred;
}

// In the box, but for `margin` columns at each end.
static double largest_in_box(const Grid *grid, const FieldArray *array, int margin)
{
    double largest = 0;
    RowSums *rows = global_box_sums(grid, array, margin);
    for (int n = 0; n < grid->slots * grid->nr; n++)
        largest = fmax(largest, rows[n].largest);
    free(rows);
    return largest;
}

void add_divergence_of_e(Simulation *sim, FieldArray *out)
{
    State *state = sim->state;
    Solver *solver = sim->solver;
    apply_along_z(&solver->axial.derivative[0], state_field(state, Q_EZ), &solver->spare);
    field_add(out, 1, &solver->spare);
    apply_along_z_joined(&solver->axial.centre[0], state_field(state, Q_ER), &state->arrays[Q_PML + E_R],
                         &solver->spare);
    add_planar_divergence(&solver->maxwell, &solver->spare, state_field(state, Q_ET), out);
}

double gauss_residual(Simulation *sim)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    if (state->sampled)
        return state->sampled->gauss_residual;
    if (state->deck->species_count == 0)
        return NAN;
    FieldArray missing = grid_field(grid, grid->slots), error = grid_field(grid, grid->slots);
    double scale = 0;
    field_add(&missing, -1, state_field(state, Q_BACKGROUND));
    for (int s = 0; s < state->deck->species_count; s++) {
        SpeciesView view = species_view(state, s);
        view.before_push = !at_whole_step(&state->clock); // at the fields' time
        FieldArray density = grid_field(grid, grid->slots);
        deposit_charge(sim, view, &density);
        scale = fmax(scale, largest_in_box(grid, &density, 0));
        field_add(&missing, -1, &density);
        field_free(&density);
    }
    filter_density(sim, &missing, &error);
    add_divergence_of_e(sim, &error);

    int margin = grid->periodic ? 0 : state->deck->solver.order_z / 2 + 1;
    double residual = scale > 0 && 2 * margin < grid->nz ? largest_in_box(grid, &error, margin) / scale : NAN;
    field_free(&missing);
    field_free(&error);
    return residual;
}

void laser_envelope(const State *state, int rows, FieldArray parts[2])
{
    const Grid *grid = &state->grid;
    const LaserSettings *laser = deck_envelope(state->deck);
    double kept = laser_wavenumber(laser) - envelope_carrier(laser);
    double lead = envelope_is_ahead(&state->clock) ? grid->dt : 0;
    for (int c = 0; c < 2; c++)
        parts[c] = field_first_rows(state_field(state, Q_ENVELOPE + c), rows);
#pragma omp parallel for schedule(static)
    for (int i = 0; i < grid->columns; i++) {
        double z = state_column_z(state, i);
        double complex no_carrier = cexp(-I * kept * (z - (lab_time(&state->clock, z) + lead)));
        for (int k = 0; k < rows; k++) {
            real *re = field_row(&parts[0], 0, k) + i, *im = field_row(&parts[1], 0, k) + i;
            double complex a = no_carrier * (*re + I * *im);
            *re = (real)creal(a);
            *im = (real)cimag(a);
        }
    }
}
