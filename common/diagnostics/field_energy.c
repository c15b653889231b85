#include "common/diagnostics/field_energy.h"

#include <stdlib.h>

#include "common/diagnostics/derived.h"
#include "common/diagnostics/laser.h"
#include "common/diagnostics/light.h"
#include "common/diagnostics/wake_filter.h"
#include "common/state/split.h"

static double first_z_in_box(const State *state)
{
    return state_column_z(state, state->grid.z_layer - state->grid.first_column);
}

// Adds the integral of factor f^2 over the box, for one slot. `first_z` is where the box's first column lies.
static void add_slot_energy(FieldTotals *totals, const Grid *grid, FieldArray slot, double factor,
                            double first_z, bool is_laser)
{
    RowSums *rows = global_box_sums(grid, &slot, 0);
    for (int row = 0; row < grid->nr; row++) {
        double weight = factor * grid->volume[row];
        totals->energy += weight * rows[row].square;
        if (is_laser) {
            totals->laser_energy += weight * rows[row].square;
            totals->laser_moment += weight * (first_z * rows[row].square + grid->dz * rows[row].moment);
        }
    }
    free(rows);
}

// The density is F^2 / 2, and cos^2 and sin^2 average to 1/2.
static double slot_energy_factor(int slot)
{
    return slot == 0 ? 0.5 : 0.25;
}

static void add_light_of_all_modes(FieldTotals *totals, const State *state, const FieldArray *field,
                                   double first_z)
{
    FieldArray light = without_wake(state, field);
    double energy = totals->energy; // which has it already
    for (int slot = 0; slot < light.slots; slot++)
        add_slot_energy(totals, &state->grid, field_slot(&light, slot), slot_energy_factor(slot), first_z,
                        true);
    totals->energy = energy;
    field_free(&light);
}

// With round pulses, mode 1 counts as the laser.
static FieldTotals maxwell_totals(Simulation *sim)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    FieldTotals totals = {0};
    bool round = light_is_round(state->deck);
    for (int f = 0; f < FIELD_COUNT; f++) {
        // The volumes need the primary rows. In z each field stays on its own nodes, where it loses nothing.
        Quantity quantity = state_quantity(state, Q_ER + f);
        double first_z = first_z_in_box(state) - (quantity.staggered_z ? grid->dz / 2 : 0);
        quantity.staggered_z = false;
        FieldArray moved = quantity.staggered_r ? nodal_quantity(sim, quantity) : (FieldArray){0};
        const FieldArray *field = quantity.staggered_r ? &moved : quantity.array;
        for (int slot = 0; slot < field->slots; slot++)
            add_slot_energy(&totals, grid, field_slot(field, slot), slot_energy_factor(slot), first_z,
                            round && slot_mode(slot) == 1);
        if (!round)
            add_light_of_all_modes(&totals, state, field, first_z);
        field_free(&moved);
    }
    return totals;
}

static void add_envelope(FieldTotals *totals, const State *state)
{
    if (!first_field_laser(state->deck)) // then mode 1 holds only a lopsided wake
        totals->laser_energy = totals->laser_moment = 0;
    Light light = envelope_light(state);
    for (int p = 0; p < 2; p++)
        add_slot_energy(totals, &state->grid, light.part[p], 1, first_z_in_box(state), true);
    light_free(&light);
}

FieldTotals box_field_totals(Simulation *sim)
{
    FieldTotals totals = maxwell_totals(sim);
    if (deck_envelope(sim->state->deck))
        add_envelope(&totals, sim->state);
    return totals;
}
