#include "common/plot/verb.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/cli/options.h"
#include "common/deck/expression.h"
#include "common/plot/gnuplot.h"
#include "common/plot/map.h"
#include "common/plot/table_plot.h"
#include "common/statefile/state_file.h"

// As in a deck: radians, or a number with its unit.
static double parse_angle(const Deck *deck, const char *text)
{
    char place[] = "--theta";
    const Formula formula = {text_copy(text), place};
    Expression *expression = expression_compile(deck, &formula, POSITION_VARIABLES);
    double no_position[VARIABLE_COUNT];
    for (int i = 0; i < VARIABLE_COUNT; i++)
        no_position[i] = NAN;
    double angle = expression_evaluate(expression, no_position);
    expression_free(expression);
    free(formula.text);
    if (!(fabs(angle) <= 2 * M_PI * (1 + 1e-9)))
        fail(STATUS_BAD_INPUT,
             "--theta: '%s' is not an angle of up to one turn; write radians, or as in 90deg", text);
    return angle;
}

static int find_species(const Deck *deck, const char *name)
{
    char *known = text_copy(deck->species_count > 0 ? "" : " none");
    for (int s = 0; s < deck->species_count; s++) {
        if (strcasecmp(name, deck->species[s].name) == 0) {
            free(known);
            return s;
        }
        char *longer = text_format("%s %s", known, deck->species[s].name);
        free(known);
        known = longer;
    }
    fail(STATUS_BAD_INPUT, "--species: unknown species '%s'; this state has:%s", name, known);
}

int verb_plot(int argc, char **argv)
{
    const char *field = NULL, *output = NULL, *theta = NULL, *species = NULL;
    MapRequest request = {.species = -1};
    TableRequest table = {0};
    const Option options[] = {
        {'x', "x", "COLUMN", "the table's column along x", .text = &table.x},
        {'y', "y", "COLUMN,...", "the table's columns to draw, each in a panel", .text = &table.y},
        {0, "group", "COLUMN,...", "draw a curve for each value of these columns", .text = &table.group},
        {0, "log", NULL, "use a logarithmic scale", .flag = &table.logarithmic},
        {'f', "field", "NAME", "what to draw (default: density, or the laser in vacuum)", .text = &field},
        {'o', "output", "FILE", "write FILE, or standard output for - (default: NAME.png)", .text = &output},
        {0, "theta", "ANGLE", "turn the plane about the axis, as in 90deg (default: 0)", .text = &theta},
        {0, "species", "NAME", "draw the density or rho of this species alone", .text = &species},
        {0, "laser", NULL, "draw the laser's amplitude over the map", .flag = &request.laser},
        {0},
    };
    const Command command = {
        .name = "fd-diag plot",
        .operands = "[STATE]",
        .max_operands = 1,
        .summary = "Draw a field or the density in the z-x plane, as a PNG. Needs gnuplot.",
        .details = "Fields: density, rho, Er Et Ez Ex Ey, Br Bt Bz Bx By, Jr Jt Jz Jx Jy,\n"
                   "and a, the laser's amplitude.",
        .examples = "fd-diag plot out/state.h5 --laser -o bubble.png\n"
                    "fd-diag plot out/state.h5 -f Ez --theta 90deg",
        .options = options,
    };
    const char *input = parse_command_line(&command, argc, argv)[0];
    if (field || species)
        request.field = map_field_find(field ? field : "density");
    if (species && !map_field_is_of_species(request.field))
        usage_error(&command, "--species goes with the field density or rho, not %s", request.field->name);
    if (output)
        gnuplot_check_target(output);
    if (table.y) {
        table_plot(input, &table, output ? output : "table.png");
        return STATUS_DONE;
    }

    State *state = state_load(input);
    if (!request.field)
        request.field = map_field_default(state);
    if (species)
        request.species = find_species(state->deck, species);
    if (theta)
        request.theta = parse_angle(state->deck, theta);
    bool laser_alone = request.field->shown == SHOW_LASER;
    if ((request.laser || laser_alone) && state->deck->laser_count == 0)
        fail(STATUS_BAD_INPUT, "%s: the deck %s has no laser", request.laser ? "--laser" : "--field a",
             state->deck->name);
    request.laser &= !laser_alone;

    char *path = output ? text_copy(output) : text_format("%s.png", request.field->name);
    map_draw(state, &request, path);
    if (!output)
        fprintf(stderr, "fd-diag: wrote %s\n", path);
    free(path);
    state_free(state);
    return STATUS_DONE;
}
