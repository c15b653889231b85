// Plasma and beams.
#include "common/deck/complete.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/deck/files.h"
#include "common/input/beam_file.h"

static void check_element(const Deck *deck, const Section *section, const SpeciesSettings *species)
{
    int electrons = atomic_number(species->particle);
    const char *of_element = species->charge_state  ? "charge_state"
                             : species->ionize_into ? "ionize_into"
                             : species->daltons > 0 ? "mass"
                                                    : NULL;
    if (!electrons && of_element)
        fail(STATUS_BAD_INPUT, "%s needs an element, as in particle = N",
             deck_place(deck, section->title, of_element));
    if (species->charge_state > electrons)
        fail(STATUS_BAD_INPUT, "%s = %d: this element has only %d electrons",
             deck_place(deck, section->title, "charge_state"), species->charge_state, electrons);
    if (species->daltons > 0 && species->daltons < 0.5)
        fail(STATUS_BAD_INPUT, "%s = %g: give it in daltons, as in 2.014",
             deck_place(deck, section->title, "mass"), species->daltons);
    if (species->ionize_into && !ionization_energies(species->particle))
        fail(STATUS_BAD_INPUT, "%s: there are ionization energies only for " IONIZABLE_NAMES,
             deck_place(deck, section->title, "ionize_into"));
}

static char *digest_table(const char *path, const void *settings)
{
    return density_table_digest(path, ((const SpeciesSettings *)settings)->density > 0);
}

static void complete_table(const Deck *deck, const Section *section, SpeciesSettings *species)
{
    double peak = 0;
    species->table = density_table_parse(deck->source->file, species->profile_file.digest, &peak);
    const DensityTable *table = &species->table;
    double highest = largest_of(table->numbers + table->nz + table->nr, table->nz * table->nr);
    double limit = key_find(SECTION_SPECIES, "density")->max;
    if (peak > limit)
        fail(STATUS_BAD_INPUT, "%s: the densities of %s reach %g m^-3, past the limit of %g m^-3",
             deck_place(deck, section->title, "profile_file"), species->profile_file.path, peak, limit);
    if (species->density * highest > limit)
        fail(STATUS_BAD_INPUT,
             "%s: the values of %s reach %g and have no unit, so they multiply the density; name their unit, "
             "as in n [cm^-3]",
             deck_place(deck, section->title, "profile_file"), species->profile_file.path, highest);
    if (section_entry(section, "density"))
        return;
    if (peak == 0)
        fail(STATUS_BAD_INPUT,
             "%s is missing, and the values of %s have no unit of density, such as n [cm^-3]",
             deck_place(deck, section->title, "density"), species->profile_file.path);
    species->density = peak;
}

void complete_species(const Deck *deck, const Section *section, SpeciesSettings *species)
{
    check_element(deck, section, species);
    species->charge = particle_charge(species->particle);
    species->mass =
        species->daltons > 0 ? species->daltons * DALTON / ELECTRON_MASS : particle_mass(species->particle);
    if (digest_file(deck, section, digest_table))
        complete_table(deck, section, species);
    if (!section_entry(section, "r_max") || species->r_max > deck->grid.r_max)
        species->r_max = deck->grid.r_max;
    if (!section_entry(section, "ppc_theta"))
        species->ppc_theta = deck->grid.modes == 1 ? 1 : 4 * (deck->grid.modes - 1);
    if ((int64_t)species->ppc_z * species->ppc_r * species->ppc_theta > MAX_PARTICLES_PER_CELL)
        fail(STATUS_BAD_INPUT, "%s: ppc_z times ppc_r times ppc_theta, %d x %d x %d, is past the limit of %d",
             deck_place(deck, section->title, "ppc_z"), species->ppc_z, species->ppc_r, species->ppc_theta,
             MAX_PARTICLES_PER_CELL);
}

static int species_named(const Deck *deck, const char *name)
{
    int s = deck->species_count - 1;
    while (s >= 0 && strcasecmp(deck->species[s].name, name) != 0)
        s--;
    return s;
}

void complete_ionization(Deck *deck)
{
    for (SpeciesSettings *ions = deck->species; ions < deck->species + deck->species_count; ions++) {
        if (!ions->ionize_into)
            continue;
        ions->electrons = species_named(deck, ions->ionize_into);
        if (ions->electrons < 0 || deck->species[ions->electrons].particle != PARTICLE_ELECTRON)
            fail(STATUS_BAD_INPUT, "%s = %s: %s; name a species of electrons, which may have density = 0",
                 deck_place(deck, text_format("species.%s", ions->name), "ionize_into"),
                 excerpt(ions->ionize_into),
                 ions->electrons < 0 ? "there is no such species" : "these are no electrons");
    }
}

static void add_beam_species(Deck *deck, const BeamSettings *beam)
{
    static char nothing[] = "0";
    char *name = beam->section + strlen("beam.");
    if (species_named(deck, name) >= 0)
        fail(STATUS_BAD_INPUT, "%s: [%s] has the name of a species", deck->source->file, beam->section);
    if (deck->species_count == MAX_SPECIES)
        fail(STATUS_BAD_INPUT, "%s: [%s] is past the limit of %d species and beams", deck->source->file,
             beam->section, MAX_SPECIES);
    const Formula zero = {nothing, beam->section, PURE_NUMBER};
    deck->species[deck->species_count++] = (SpeciesSettings){.name = name,
                                                             .beam = beam,
                                                             .particle = beam->particle,
                                                             .charge = particle_charge(beam->particle),
                                                             .mass = particle_mass(beam->particle),
                                                             .profile = zero,
                                                             .ux = zero,
                                                             .uy = zero,
                                                             .uz = zero,
                                                             .ppc_z = 1,
                                                             .ppc_r = 1,
                                                             .ppc_theta = 1};
}

static char *digest_beam(const char *path, const void *settings)
{
    (void)path;
    BeamFile file = beam_file_of(settings);
    return beam_file_digest(&file);
}

static void complete_gaussian(const Section *section, BeamSettings *beam)
{
    double rest_energy = particle_mass(beam->particle) * ELECTRON_REST_ENERGY;
    if (section_entry(section, "gamma"))
        beam->energy = (beam->gamma - 1) * rest_energy;
    else
        beam->gamma = 1 + beam->energy / rest_energy;
    if (!section_entry(section, "sigma_y"))
        beam->sigma_y = beam->sigma_r;
    if (!section_entry(section, "emittance_y"))
        beam->emittance_y = beam->emittance;
    if (!section_entry(section, "focus"))
        beam->focus = beam->z;
}

void complete_beam(Deck *deck, const Section *section, BeamSettings *beam)
{
    add_beam_species(deck, beam);
    beam->charge = section_entry(section, "charge") ? fabs(beam->charge) : NAN;
    if (!section_entry(section, "z"))
        beam->z = NAN;
    if (!section_entry(section, "iteration"))
        beam->iteration = -1;
    if (digest_file(deck, section, digest_beam)) {
        beam->count = beam_digest_count(beam->file.digest);
        return;
    }
    complete_gaussian(section, beam);
    double across = hypot(beam->emittance / beam->sigma_r, beam->emittance_y / beam->sigma_y);
    if (across > sqrt(beam->gamma * beam->gamma - 1) / 3)
        fail(STATUS_BAD_INPUT, "%s: it gives a transverse momentum of %.3g m c, too much for gamma = %.6g",
             deck_place(deck, section->title, "emittance"), across, beam->gamma);
}
