#include "common/diagnostics/scalars.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "common/diagnostics/bunch.h"
#include "common/diagnostics/derived.h"
#include "common/diagnostics/field_energy.h"
#include "common/diagnostics/pulse.h"
#include "kernels/base/constants.h"

// Each list_ function returns the end of the list.
static Scalar *list_laser(State *state, const FieldTotals *fields, Scalar *next)
{
    PulseFigures pulse = pulse_figures(state);
    double energy = state->deck->laser_count > 0 ? fields->laser_energy : NAN;
    double centroid = fields->laser_energy > 0 ? fields->laser_moment / fields->laser_energy : NAN;
    *next++ = (Scalar){"a0", pulse.a0, ""};
    *next++ = (Scalar){"centroid", centroid * UNIT_LENGTH, "m"};
    *next++ = (Scalar){"laser_waist", pulse.waist, "m"};
    *next++ = (Scalar){"laser_duration", pulse.duration, "s"};
    *next++ = (Scalar){"laser_energy", energy * UNIT_ENERGY, "J"};
    *next++ = (Scalar){"laser_wavelength", pulse.wavelength, "m"};
    return next;
}

static Scalar *list_bunch(const State *state, const ParticleChoice *choice, Scalar *next)
{
    BunchFigures bunch = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    if (choice->select.text || choice->species >= 0)
        bunch = bunch_figures(state, choice);
    *next++ = (Scalar){"bunch_charge", bunch.charge, "C"};
    *next++ = (Scalar){"bunch_energy", bunch.energy, "J"};
    *next++ = (Scalar){"bunch_energy_spread", bunch.energy_spread, "J"};
    *next++ = (Scalar){"bunch_emittance_x", bunch.emittance_x, "m"};
    *next++ = (Scalar){"bunch_emittance_y", bunch.emittance_y, "m"};
    *next++ = (Scalar){"bunch_divergence_x", bunch.divergence_x, "rad"};
    *next++ = (Scalar){"bunch_divergence_y", bunch.divergence_y, "rad"};
    *next++ = (Scalar){"bunch_length", bunch.length, "m"};
    *next++ = (Scalar){"bunch_peak_current", bunch.peak_current, "A"};
    return next;
}

static Scalar species_scalar(const SpeciesSettings *species, const char *name, double value, const char *unit)
{
    Scalar scalar = {.value = value, .unit = unit};
    snprintf(scalar.name, sizeof scalar.name, "species.%s.%s", species->name, name);
    return scalar;
}

static Scalar *list_species(const State *state, int s, ParticleTotals totals, Scalar *next)
{
    const SpeciesSettings *species = &state->deck->species[s];
    double unit_charge = species->charge * ELEMENTARY_CHARGE * UNIT_WEIGHT;
    *next++ = species_scalar(species, "count", (double)totals.count, "");
    *next++ = species_scalar(species, "charge", totals.weight * unit_charge, "C");
    *next++ = species_scalar(species, "kinetic_energy", totals.kinetic_energy * UNIT_ENERGY, "J");
    *next++ = species_scalar(species, "lost_charge", state->species[s].lost_weight * unit_charge, "C");
    return next;
}

int scalars_measure_with(State *state, const ParticleChoice *bunch, Scalar scalars[MAX_SCALARS])
{
    int species_count = state->deck->species_count;
    ParticleTotals totals[MAX_SPECIES], all = {0};
    for (int s = 0; s < species_count; s++) {
        totals[s] = box_particle_totals(state, s);
        all.count += totals[s].count;
        all.kinetic_energy += totals[s].kinetic_energy;
    }
    FieldTotals fields = box_field_totals(state);

    Scalar *next = scalars;
    *next++ = (Scalar){"step", (double)state->step, ""};
    *next++ = (Scalar){"time", state_time(state) * UNIT_TIME, "s"};
    *next++ = (Scalar){"field_energy", fields.energy * UNIT_ENERGY, "J"};
    *next++ = (Scalar){"kinetic_energy", all.kinetic_energy * UNIT_ENERGY, "J"};
    next = list_laser(state, &fields, next);
    next = list_bunch(state, bunch, next);
    *next++ = (Scalar){"particles", (double)all.count, ""};
    *next++ = (Scalar){"gauss_residual", gauss_residual(state), ""};
    for (int s = 0; s < species_count; s++)
        next = list_species(state, s, totals[s], next);
    return (int)(next - scalars);
}

int scalars_measure(State *state, Scalar scalars[MAX_SCALARS])
{
    return scalars_measure_with(state, &(ParticleChoice){-1, state->deck->output.select}, scalars);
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
