#include "common/diagnostics/scalars.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "common/base/constants.h"
#include "common/diagnostics/box.h"
#include "common/diagnostics/derived.h"
#include "common/diagnostics/laser.h"
#include "kernels/memory.h"

// Integrals over the box, in the code's units.
typedef struct {
    double energy;
    double laser_energy, laser_moment; // the moment is the integral of z times the energy density
} FieldTotals;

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

static FieldTotals field_totals(State *state)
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
    Planes density = envelope_energy_density(state);
    double first_z = state_column_z(state, grid->z_layer);
    for (int row = 0; row < grid->nr; row++) {
        const real *values = planes_row(&density, 0, row) + grid->z_layer;
        double sum = 0, moment = 0;
        for (int i = 0; i < grid->nz; i++) {
            sum += values[i];
            moment += values[i] * (first_z + i * grid->dz);
        }
        totals->energy += grid->volume[row] * sum;
        totals->laser_energy += grid->volume[row] * sum;
        totals->laser_moment += grid->volume[row] * moment;
    }
    planes_free(&density);
}

static Scalar species_scalar(const SpeciesSettings *species, const char *name, double value, const char *unit)
{
    Scalar scalar = {.value = value, .unit = unit};
    snprintf(scalar.name, sizeof scalar.name, "species.%s.%s", species->name, name);
    return scalar;
}

int scalars_measure(State *state, Scalar scalars[MAX_SCALARS])
{
    const Deck *deck = state->deck;
    ParticleTotals totals[MAX_SPECIES], all = {0};
    for (int s = 0; s < deck->species_count; s++) {
        totals[s] = box_particle_totals(state, s);
        all.count += totals[s].count;
        all.kinetic_energy += totals[s].kinetic_energy;
    }
    FieldTotals fields = field_totals(state);
    if (deck_envelope(deck))
        add_envelope(&fields, state);
    double centroid = fields.laser_energy > 0 ? fields.laser_moment / fields.laser_energy : NAN;

    int count = 0;
    scalars[count++] = (Scalar){"step", (double)state->step, ""};
    scalars[count++] = (Scalar){"time", state_time(state) * UNIT_TIME, "s"};
    scalars[count++] = (Scalar){"field_energy", fields.energy * UNIT_ENERGY, "J"};
    scalars[count++] = (Scalar){"kinetic_energy", all.kinetic_energy * UNIT_ENERGY, "J"};
    scalars[count++] = (Scalar){"a0", laser_a0(state), ""};
    scalars[count++] = (Scalar){"centroid", centroid * UNIT_LENGTH, "m"};
    scalars[count++] = (Scalar){"particles", (double)all.count, ""};
    scalars[count++] = (Scalar){"gauss_residual", gauss_residual(state), ""};
    for (int s = 0; s < deck->species_count; s++) {
        const SpeciesSettings *species = &deck->species[s];
        double unit_charge = species->charge * ELEMENTARY_CHARGE * UNIT_WEIGHT;
        scalars[count++] = species_scalar(species, "count", (double)totals[s].count, "");
        scalars[count++] = species_scalar(species, "charge", totals[s].weight * unit_charge, "C");
        scalars[count++] =
            species_scalar(species, "kinetic_energy", totals[s].kinetic_energy * UNIT_ENERGY, "J");
        scalars[count++] =
            species_scalar(species, "lost_charge", state->species[s].lost_weight * unit_charge, "C");
    }
    return count;
}

void scalar_print(FILE *stream, double value)
{
    if (!isfinite(value) || value == 0) {
        fputs(value == 0 ? "0" : "null", stream);
        return;
    }
    char text[32];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    fputs(text, stream);
}

void scalars_print(FILE *stream, const Scalar *scalars, int count, bool json)
{
    // The deck allows no character in a name that JSON would have to escape.
    if (json)
        fputs("{\n", stream);
    for (int i = 0; i < count; i++) {
        fprintf(stream, json ? "  \"%s\": " : "%s\t", scalars[i].name);
        scalar_print(stream, scalars[i].value);
        fputs(json && i + 1 < count ? ",\n" : "\n", stream);
    }
    if (json)
        fputs("}\n", stream);
}
