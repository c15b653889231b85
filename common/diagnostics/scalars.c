#include "common/diagnostics/scalars.h"

#include <float.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/deck/frame.h"
#include "common/diagnostics/derived.h"
#include "common/diagnostics/field_energy.h"
#include "common/diagnostics/pulse.h"
#include "kernels/base/constants.h"

typedef struct {
    double step, time, field_energy, kinetic_energy, centroid, laser_energy, particles, gauss_residual;
    PulseFigures pulse;
    BunchFigures bunch;
} BoxFigures;

typedef struct {
    double count, charge, kinetic_energy, lost_charge;
} SpeciesFigures;

typedef struct {
    const char *name, *unit;
    size_t offset;
} Row;

#define OF_BOX(member) offsetof(BoxFigures, member)
#define OF_SPECIES(member) offsetof(SpeciesFigures, member)

static const Row BOX_ROWS[] = {
    {"step", "", OF_BOX(step)},
    {"time", "s", OF_BOX(time)},
    {"field_energy", "J", OF_BOX(field_energy)},
    {"kinetic_energy", "J", OF_BOX(kinetic_energy)},
    {"a0", "", OF_BOX(pulse.a0)},
    {"centroid", "m", OF_BOX(centroid)},
    {"laser_waist", "m", OF_BOX(pulse.waist)},
    {"laser_duration", "s", OF_BOX(pulse.duration)},
    {"laser_energy", "J", OF_BOX(laser_energy)},
    {"laser_wavelength", "m", OF_BOX(pulse.wavelength)},
    {"bunch_charge", "C", OF_BOX(bunch.charge)},
    {"bunch_energy", "J", OF_BOX(bunch.energy)},
    {"bunch_energy_spread", "J", OF_BOX(bunch.energy_spread)},
    {"bunch_emittance_x", "m", OF_BOX(bunch.emittance_x)},
    {"bunch_emittance_y", "m", OF_BOX(bunch.emittance_y)},
    {"bunch_divergence_x", "rad", OF_BOX(bunch.divergence_x)},
    {"bunch_divergence_y", "rad", OF_BOX(bunch.divergence_y)},
    {"bunch_length", "m", OF_BOX(bunch.length)},
    {"bunch_peak_current", "A", OF_BOX(bunch.peak_current)},
    {"particles", "", OF_BOX(particles)},
    {"gauss_residual", "", OF_BOX(gauss_residual)},
};

// Each is named species.NAME.ROW.
static const Row SPECIES_ROWS[] = {
    {"count", "", OF_SPECIES(count)},
    {"charge", "C", OF_SPECIES(charge)},
    {"kinetic_energy", "J", OF_SPECIES(kinetic_energy)},
    {"lost_charge", "C", OF_SPECIES(lost_charge)},
};

enum {
    BOX_ROW_COUNT = sizeof BOX_ROWS / sizeof *BOX_ROWS,
    SPECIES_ROW_COUNT = sizeof SPECIES_ROWS / sizeof *SPECIES_ROWS
};
_Static_assert(BOX_ROW_COUNT + SPECIES_ROW_COUNT * MAX_SPECIES <= MAX_SCALARS, "raise MAX_SCALARS");

static SpeciesFigures measure_species(const Deck *deck, int s, ParticleTotals totals, double lost_weight)
{
    double unit_charge = deck->species[s].charge * ELEMENTARY_CHARGE * UNIT_WEIGHT;
    return (SpeciesFigures){.count = (double)totals.count,
                            .charge = totals.weight * unit_charge,
                            .kinetic_energy = totals.kinetic_energy * UNIT_ENERGY,
                            .lost_charge = lost_weight * unit_charge};
}

static BoxFigures measure_box(Simulation *sim, const ParticleChoice *bunch, ParticleTotals particles)
{
    State *state = sim->state;
    const FieldTotals fields = box_field_totals(sim);
    BoxFigures box = {
        .step = (double)state->clock.step,
        .time = clock_time(&state->clock) * UNIT_TIME,
        .field_energy = fields.energy * UNIT_ENERGY,
        .kinetic_energy = particles.kinetic_energy * UNIT_ENERGY,
        .centroid = fields.laser_energy > 0 ? fields.laser_moment / fields.laser_energy * UNIT_LENGTH : NAN,
        .laser_energy = state->deck->laser_count > 0 ? fields.laser_energy * UNIT_ENERGY : NAN,
        .particles = (double)particles.count,
        .bunch = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, 0}};
    box.pulse = pulse_figures(sim);
    if (bunch->select.text || bunch->species >= 0)
        box.bunch = bunch_figures(state, bunch);
    box.gauss_residual = gauss_residual(sim);
    return box;
}

// `species` is NULL for a figure of the box.
static Scalar scalar_of(const Row *row, const void *figures, const char *species)
{
    Scalar scalar = {.value = *(const double *)((const char *)figures + row->offset)};
    if (species)
        snprintf(scalar.name, sizeof scalar.name, "species.%s.%s", species, row->name);
    else
        snprintf(scalar.name, sizeof scalar.name, "%s", row->name);
    return scalar;
}

static int list_scalars(const Deck *deck, const BoxFigures *box, const SpeciesFigures *species,
                        Scalar scalars[MAX_SCALARS])
{
    int count = 0;
    for (int row = 0; row < BOX_ROW_COUNT; row++)
        scalars[count++] = scalar_of(&BOX_ROWS[row], box, NULL);
    for (int s = 0; s < deck->species_count; s++)
        for (int row = 0; row < SPECIES_ROW_COUNT; row++)
            scalars[count++] = scalar_of(&SPECIES_ROWS[row], &species[s], deck->species[s].name);
    return count;
}

int scalars_measure(Simulation *sim, const ParticleChoice *bunch, Scalar scalars[MAX_SCALARS])
{
    State *state = sim->state;
    ParticleTotals all = {0};
    SpeciesFigures species[MAX_SPECIES];
    for (int s = 0; s < state->deck->species_count; s++) {
        const ParticleTotals totals = box_particle_totals(state, s);
        all.count += totals.count;
        all.kinetic_energy += totals.kinetic_energy;
        species[s] = measure_species(state->deck, s, totals, state->species[s].lost_weight);
    }
    BoxFigures box = measure_box(sim, bunch, all);
    if (state->sampled && !state->sampled->simultaneous)
        box.time = NAN;
    return list_scalars(state->deck, &box, species, scalars);
}

int scalars_of_particles(const Deck *deck, int64_t step, const BunchFigures *bunch,
                         const ParticleTotals *beams, Scalar scalars[MAX_SCALARS])
{
    BoxFigures box;
    for (int row = 0; row < BOX_ROW_COUNT; row++)
        *(double *)((char *)&box + BOX_ROWS[row].offset) = NAN;
    box.step = (double)step;
    box.time = (double)step * time_step(deck) * UNIT_TIME;
    if (bunch)
        box.bunch = *bunch;
    SpeciesFigures species[MAX_SPECIES];
    for (int s = 0; s < deck->species_count; s++)
        species[s] = deck->species[s].beam ? measure_species(deck, s, *beams++, NAN)
                                           : (SpeciesFigures){NAN, NAN, NAN, NAN};
    return list_scalars(deck, &box, species, scalars);
}

const char *scalar_unit(const char *name)
{
    bool of_species = strncasecmp(name, "species.", strlen("species.")) == 0;
    const Row *rows = of_species ? SPECIES_ROWS : BOX_ROWS;
    for (int row = 0; row < (of_species ? SPECIES_ROW_COUNT : BOX_ROW_COUNT); row++)
        if (strcasecmp(of_species ? strrchr(name, '.') + 1 : name, rows[row].name) == 0)
            return rows[row].unit;
    return "";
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
