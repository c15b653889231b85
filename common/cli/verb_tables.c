// The verbs that print a table.
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/cli/inspection.h"
#include "common/cli/verbs.h"
#include "common/diagnostics/arguments.h"
#include "common/diagnostics/scalars.h"
#include "common/diagnostics/spectrum.h"
#include "kernels/base/constants.h"

enum { MAX_FIELDS = 64 };

typedef struct {
    int count;
    const MapField *items[MAX_FIELDS];
} Fields;

static void print_row(FILE *stream, const double *values, int count)
{
    for (int i = 0; i < count; i++) {
        scalar_print(stream, values[i]);
        fputc(i + 1 < count ? '\t' : '\n', stream);
    }
}

static Fields parse_fields(const Command *command, Words lists, bool for_species)
{
    Fields fields = {0};
    for (int l = 0; l < lists.count; l++) {
        char *list = text_copy(lists.items[l]), *rest = NULL;
        for (char *name = strtok_r(list, ", ", &rest); name; name = strtok_r(NULL, ", ", &rest)) {
            if (fields.count == MAX_FIELDS)
                usage_error(command, "--field takes at most %d fields", MAX_FIELDS);
            fields.items[fields.count++] = map_field_find(name);
        }
        free(list);
    }
    if (fields.count == 0)
        fields.items[fields.count++] = map_field_find(for_species ? "density" : "Ez");
    bool any_of_species = false;
    for (int f = 0; f < fields.count; f++)
        any_of_species |= map_field_is_of_species(fields.items[f]);
    if (for_species && !any_of_species)
        usage_error(command, "--species goes with the field density or rho");
    return fields;
}

static void print_lineouts(FILE *stream, Simulation *sim, const Fields *fields, FieldView view, Line line)
{
    Lineout lineouts[MAX_FIELDS] = {0};
    for (int f = 0; f < fields->count; f++)
        lineouts[f] = lineout_take(sim, fields->items[f], view, line);
    fputs(line.across ? "r[m]" : "z[m]", stream);
    for (int f = 0; f < fields->count; f++) {
        const MapField *field = fields->items[f];
        fprintf(stream, *field->si_unit ? "\t%s[%s]" : "\t%s%s", field->name, field->si_unit);
    }
    fputc('\n', stream);
    for (int i = 0; i < lineouts[0].count; i++) {
        double row[1 + MAX_FIELDS] = {lineouts[0].position[i]};
        for (int f = 0; f < fields->count; f++)
            row[1 + f] = lineouts[f].values[i] * fields->items[f]->unit_si;
        print_row(stream, row, 1 + fields->count);
    }
    for (int f = 0; f < fields->count; f++)
        lineout_free(&lineouts[f]);
}

int verb_lineout(int argc, char **argv)
{
    Inspection inspection = {0};
    Words lists = {0};
    const char *r = NULL, *z = NULL, *theta = NULL, *species = NULL;
    int64_t mode = -1;
    const Option options[] = {
        {'f', "field", "NAMES", "one field, or several with commas (default: Ez)", .list = &lists},
        {0, "r", "LENGTH", "go along z at this radius, as in 5um (default: the axis)", .text = &r},
        {0, "z", "LENGTH", "go across, from wall to wall, at this z in the laboratory", .text = &z},
        {0, "theta", "ANGLE", "turn the line about the axis, as in 90deg (default: 0)", .text = &theta},
        {0, "mode", "M", "take this azimuthal mode alone (default: their sum)", .count = &mode},
        {0, "species", "NAME", "take the density or rho of this species alone", .text = &species},
        pass_option(&inspection),
        {0},
    };
    const Command command = {
        .name = "fd-diag lineout",
        .operands = "[STATE]",
        .max_operands = 1,
        .summary = "Print fields along a line, as a table with tabs, in SI.",
        .details = MAP_FIELD_NAMES,
        .examples = "fd-diag lineout out/state.h5 -f Ez,density,a > axis.tsv\n"
                    "fd-diag lineout out/state.h5 -f Er --mode 0 --z 65um",
        .options = options,
    };
    const char *path = parse_command_line(&command, argc, argv)[0];
    Fields fields = parse_fields(&command, lists, species != NULL);
    free(lists.items);
    Simulation *sim = inspection_in_laboratory(&inspection, path);
    FieldView view = parse_view(sim->state->deck, species, theta, mode);
    print_lineouts(inspection.report, sim, &fields, view, parse_line(sim->state->deck, r, z));
    inspection_end(&inspection);
    return STATUS_DONE;
}

// Two columns in SI, and the same in the units that people quote.
typedef struct {
    const char *header;
    double usual_x, usual_y; // those units in SI
} SpectrumColumns;

#define MEV (1e6 * ELEMENTARY_CHARGE)

static const SpectrumColumns OF_PARTICLES = {"energy[J]\tdQ/dE[C/J]\tenergy[MeV]\tdQ/dE[pC/MeV]", MEV,
                                             1e-12 / MEV};
static const SpectrumColumns OF_LASER = {"wavelength[m]\tdW/dlambda[J/m]\twavelength[nm]\tdW/dlambda[J/nm]",
                                         1e-9, 1e9};

static void print_spectrum(FILE *stream, Spectrum spectrum, const SpectrumColumns *columns)
{
    fprintf(stream, "%s\n", columns->header);
    for (int bin = 0; bin < spectrum.bins; bin++) {
        double x = spectrum_bin_centre(&spectrum, bin), y = spectrum.density[bin];
        print_row(stream, (const double[]){x, y, x / columns->usual_x, y / columns->usual_y}, 4);
    }
    free(spectrum.density);
}

int verb_spectrum(int argc, char **argv)
{
    Inspection inspection = {0};
    const char *species = NULL, *select = NULL, *limits = NULL;
    bool laser = false;
    int64_t wanted_bins = DEFAULT_BINS;
    const Option options[] = {
        {0, "species", "NAME", "count this species (default: the electrons)", .text = &species},
        {0, "select", "EXPR", "count the particles that meet it (default: the deck's output.select)",
         .text = &select},
        {0, "laser", NULL, "print the laser's spectrum in wavelength instead", .flag = &laser},
        {0, "bins", "N", "divide the range into N even bins (default: 200)", .count = &wanted_bins},
        {0, "range", "LOW:HIGH", "as in 10MeV:1GeV or 600nm:1.2um; either end may be left out",
         .text = &limits},
        pass_option(&inspection),
        {0},
    };
    const Command command = {
        .name = "fd-diag spectrum",
        .operands = "[STATE]",
        .max_operands = 1,
        .summary = "Print the particles' energy spectrum or the laser's spectrum, as a table with tabs.",
        .details =
            "The first two columns are in SI. The other two repeat them in MeV and pC/MeV, or nm and J/nm.",
        .examples = "fd-diag spectrum out/state.h5 --select 'uz > 20' --range 0:100MeV --bins 50\n"
                    "fd-diag spectrum out/state.h5 --laser",
        .options = options,
    };
    const char *path = parse_command_line(&command, argc, argv)[0];
    int bins = parse_bins(wanted_bins);
    if (laser && (species || select))
        usage_error(&command, "--species and --select choose particles, so they do not go with --laser");
    Simulation *sim = inspection_in_laboratory(&inspection, path);
    Range range = parse_range(sim->state->deck, "--range", limits, laser ? LENGTH : ENERGY);
    if (laser) {
        print_spectrum(inspection.report, laser_spectrum(sim, bins, range), &OF_LASER);
    } else {
        ParticleChoice choice = parse_particle_choice(sim->state->deck, species, select);
        print_spectrum(inspection.report, energy_spectrum(sim->state, &choice, bins, range), &OF_PARTICLES);
    }
    inspection_end(&inspection);
    return STATUS_DONE;
}
