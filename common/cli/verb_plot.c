#include "common/cli/verb_plot.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/encoding.h"
#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/base/words.h"
#include "common/cli/inspection.h"
#include "common/plot/dump.h"
#include "common/plot/kinds.h"

#define KIND_NAMES "map|lineout|phase|spectrum|currents|table"

enum { KIND_MAP, KIND_LINEOUT, KIND_PHASE, KIND_SPECTRUM, KIND_CURRENTS, KIND_TABLE };

static const struct {
    const char *name;
    void (*draw)(Simulation *sim, PlotRequest *request);
    const char *options; // besides those of every kind
} KINDS[] = {
    [KIND_MAP] = {"map", plot_map, "pass field theta mode species laser max"},
    [KIND_LINEOUT] = {"lineout", plot_lineout, "pass field theta mode species r z log"},
    [KIND_PHASE] = {"phase", plot_phase_space, "pass x y species select x-range y-range bins log"},
    [KIND_SPECTRUM] = {"spectrum", plot_spectrum, "pass laser species select range bins log"},
    [KIND_CURRENTS] = {"currents", plot_currents, "pass field theta mode max"},
    [KIND_TABLE] = {"table", NULL, "x y group log"},
};

static bool is_given(const Option *option)
{
    return (option->flag && *option->flag) || (option->text && *option->text) ||
           (option->count && *option->count >= 0) || (option->number && !isnan(*option->number));
}

static int default_kind(const char *input, const PlotRequest *request)
{
    const char *ending = input ? strrchr(input, '.') : NULL;
    if (request->x || request->y)
        return ending && strcasecmp(ending, ".h5") == 0 ? KIND_PHASE : KIND_TABLE;
    return ending && strcasecmp(ending, ".tsv") == 0 ? KIND_TABLE : KIND_MAP;
}

static void check_options(const Command *command, int kind, const PlotRequest *request)
{
    for (const Option *option = command->options; option->name; option++) {
        if (!is_given(option) || word_index("output title", option->name) >= 0 ||
            word_index(KINDS[kind].options, option->name) >= 0)
            continue;
        char *kinds = NULL;
        for (size_t k = 0; k < sizeof KINDS / sizeof *KINDS; k++)
            if (word_index(KINDS[k].options, option->name) >= 0)
                add_word(&kinds, KINDS[k].name);
        usage_error(command, "--%s does not go with --kind %s, only with: %s", option->name, KINDS[kind].name,
                    kinds);
    }
    if (request->max <= 0)
        usage_error(command, "--max must be above 0");
    const MapField *field = request->field ? map_field_find(request->field) : NULL;
    if (field && request->species && !map_field_is_of_species(field))
        usage_error(command, "--species goes with the field density or rho, not %s", field->name);
}

static void check_output(const Command *command, int kind, const PlotRequest *request, bool pass)
{
    if (request->animated && (kind != KIND_MAP || pass))
        usage_error(command, "several files make an animation, which is of maps and has no --pass");
    if (!request->output)
        return;
    if (request->animated && picture_format(request->output) != FORMAT_GIF)
        usage_error(command, "several files make an animation, whose name must end in .gif");
    if (pass && is_standard_stream(request->output))
        usage_error(command, "with --pass the state goes to standard output, so the picture needs a file");
    gnuplot_check_target(request->output);
    request_check_path(request, request->output);
}

static void draw(int kind, char **inputs, int count, PlotRequest *request, Inspection *inspection)
{
    if (kind == KIND_TABLE) {
        plot_table(inputs[0], request);
    } else if (count > 1 || is_dump(inputs[0])) {
        if (kind != KIND_MAP || inspection->pass)
            fail(STATUS_BAD_INPUT, "%s is an openPMD dump, but %s needs a state", inputs[0],
                 inspection->pass ? "--pass" : "this kind of plot");
        plot_series(inputs, count, request);
    } else {
        KINDS[kind].draw(inspection_in_laboratory(inspection, inputs[0]), request);
        inspection_end(inspection);
    }
}

int verb_plot(int argc, char **argv)
{
    int kind = -1;
    Inspection inspection = {0};
    PlotRequest request = {.mode = -1, .bins = -1, .max = NAN};
    const Option options[] = {
        {'k', "kind", KIND_NAMES, "the kind of plot (default: map; with -y, table or phase)",
         .choice = &kind},
        {'o', "output", "FILE", "write a .png, .svg or .gif, or a PNG to standard output for -",
         .text = &request.output},
        {0, "title", "TEXT", "the title (default: the time and the step)", .text = &request.title},
        {'f', "field", "NAME", "the field of a map or a lineout, or the current", .text = &request.field},
        {0, "theta", "ANGLE", "turn the plane about the axis, as in 90deg (default: 0)",
         .text = &request.theta},
        {0, "mode", "M", "draw this azimuthal mode alone", .count = &request.mode},
        {0, "max", "VALUE", "end a map's colours here, in SI or cm^-3", .number = &request.max},
        {0, "laser", NULL, "draw the laser over a map, or the laser's spectrum", .flag = &request.laser},
        {0, "r", "RADIUS", "take the lineout along z at this radius (default: 0)", .text = &request.r},
        {0, "z", "POSITION", "take the lineout across the box at this z", .text = &request.z},
        {0, "species", "NAME", "draw this species alone", .text = &request.species},
        {0, "select", "EXPR", "choose particles (default: the deck's output.select)",
         .text = &request.select},
        {'x', "x", "NAME", "the column or particle quantity along x (default: time, or z)",
         .text = &request.x},
        {'y', "y", "NAME,...", "the columns, or the particle quantity (default: uz), along y",
         .text = &request.y},
        {0, "group", "NAME,...", "draw a curve for each value of these columns", .text = &request.group},
        {0, "range", "LOW:HIGH", "the span of a spectrum, as in 50MeV:1GeV", .text = &request.range},
        {0, "x-range", "LOW:HIGH", "the span of a phase space along x", .text = &request.x_range},
        {0, "y-range", "LOW:HIGH", "and along y", .text = &request.y_range},
        {0, "bins", "N", "bins of a spectrum, or along each axis of a phase space (default: 200)",
         .count = &request.bins},
        {0, "log", NULL, "use a logarithmic y axis, or colours in a phase space",
         .flag = &request.logarithmic},
        pass_option(&inspection),
        {0},
    };
    const Command command = {
        .name = "fd-diag plot",
        .operands = "[FILE...]",
        .max_operands = INT_MAX,
        .summary = "Draw a state, a dump or a table, or animate a series of maps. Needs gnuplot.",
        .details = MAP_FIELD_NAMES "\nParticle quantities: " PARTICLE_QUANTITY_NAMES ".",
        .examples = "fd-diag plot out/state.h5 --laser -o bubble.png\n"
                    "fd-diag plot out/state.h5 --kind phase -x z -y energy --select 'uz > 20' -o bunch.svg\n"
                    "fd-diag plot out/scalars.tsv -x time -y a0,bunch_energy -o history.png\n"
                    "fd-diag plot rerun/orbits.tsv -x zeta -y x,gamma -o orbits.png\n"
                    "fd-diag plot out/diags/*.h5 -f Ez -o wake.gif\n"
                    "fd-push <out/state.h5 | fd-deposit | fd-correct | fd-diag plot --kind currents",
        .options = options,
    };
    char **inputs = parse_command_line(&command, argc, argv);
    int count = 0;
    while (inputs[count])
        count++;
    request.inputs = inputs;
    request.animated = count > 1;
    if (kind < 0)
        kind = default_kind(inputs[0], &request);
    check_options(&command, kind, &request);
    check_output(&command, kind, &request, inspection.pass);
    char *title =
        request.title ? encoding_to_utf8("--title", request.title, (int64_t)strlen(request.title)) : NULL;
    request.title = title;

    draw(kind, inputs, count, &request, &inspection);
    if (!request.output)
        fprintf(stderr, "fd-diag: wrote %s\n", request.default_path);
    free(title);
    return STATUS_DONE;
}
