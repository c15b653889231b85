#include "common/diagnostics/field_energy.h"

#include <stdlib.h>

#include "common/diagnostics/derived.h"
#include "common/diagnostics/laser.h"
#include "common/diagnostics/light.h"
#include "kernels/memory.h"

// Mode 1 counts as the laser. `first_z` is where the box's first column lies.
static FieldTotals row_totals(const Grid *grid, const Planes *field, int row, double first_z)
{
    FieldTotals totals = {0};
    for (int slot = 0; slot < field->slots; slot++) {
        const real *values = planes_row(field, slot, row) + grid->z_layer;
        double sum = 0, moment = 0;
        for (int i = 0; i < grid->nz; i++) {
            double square = (double)values[i] * values[i];
            sum += square;
            moment += square * i;
        }
        // The density is F^2 / 2, and cos^2 and sin^2 average to 1/2.
        double factor = grid->volume[row] * (slot == 0 ? 0.5 : 0.25);
        totals.energy += factor * sum;
        if (slot_mode(slot) == 1) {
            totals.laser_energy += factor * sum;
            totals.laser_moment += factor * (first_z * sum + grid->dz * moment);
        }
    }
    return totals;
}

static FieldTotals maxwell_totals(State *state)
{
    const Grid *grid = &state->grid;
    Quantity quantities[MAX_QUANTITIES];
    state_quantities(state, quantities);
    FieldTotals totals = {0};
    FieldTotals *rows = allocate((size_t)grid->nr, sizeof *rows);
    for (int f = 0; f < FIELD_COUNT; f++) {
        // The volumes need the primary rows. In z each field stays on its own nodes, where it loses nothing.
        Quantity quantity = quantities[f];
        double first_z = state_column_z(state, grid->z_layer) - (quantity.staggered_z ? grid->dz / 2 : 0);
        quantity.staggered_z = false;
        Planes moved = quantity.staggered_r ? centred_quantity(state, &quantity) : (Planes){0};
        const Planes *field = quantity.staggered_r ? &moved : quantity.planes;
#pragma omp parallel for
        for (int row = 0; row < grid->nr; row++)
            rows[row] = row_totals(grid, field, row, first_z);
        for (int row = 0; row < grid->nr; row++) {
            totals.energy += rows[row].energy;
            totals.laser_energy += rows[row].laser_energy;
            totals.laser_moment += rows[row].laser_moment;
        }
        planes_free(&moved);
    }
    free(rows);
    return totals;
}

static void add_envelope(FieldTotals *totals, const State *state)
{
    const Grid *grid = &state->grid;
    if (!first_field_laser(state->deck)) // then mode 1 holds only a lopsided wake
        totals->laser_energy = totals->laser_moment = 0;
    Light light = envelope_light(state);
    double first_z = state_column_z(state, grid->z_layer);
    for (int row = 0; row < grid->nr; row++) {
        const real *re = planes_row(&light.part[0], 0, row) + grid->z_layer;
        const real *im = planes_row(&light.part[1], 0, row) + grid->z_layer;
        double sum = 0, moment = 0;
        for (int i = 0; i < grid->nz; i++) {
            double density = (double)re[i] * re[i] + (double)im[i] * im[i];
            sum += density;
            moment += density * (first_z + i * grid->dz);
        }
        totals->energy += grid->volume[row] * sum;
        totals->laser_energy += grid->volume[row] * sum;
        totals->laser_moment += grid->volume[row] * moment;
    }
    light_free(&light);
}

FieldTotals box_field_totals(State *state)
{
    FieldTotals totals = maxwell_totals(state);
    if (deck_envelope(state->deck))
        add_envelope(&totals, state);
    return totals;
}
