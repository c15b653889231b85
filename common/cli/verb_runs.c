// The verbs that make one table from the figures of many runs.
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/pattern.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/cli/points.h"
#include "common/cli/verbs.h"
#include "common/input/text_table.h"
#include "common/plot/kinds.h"

#define RUNS_HELP                                                                                            \
    "RUNS, or standard input, has a line for each run, as fd-init --points prints them: a folder of DIR,\n"  \
    "and then its values. A run is done if it has a figures.tsv, unless its line ends with another "         \
    "status,\n"                                                                                              \
    "as in <TAB>status=failed."

typedef struct {
    const char *folder, *status;
    Words values;
    Words names, figures; // empty unless it is done
    char *text;           // holds those
} Run;

static struct {
    Run run[MAX_POINTS];
    int count;
    Words keys, names; // of the values, and of all the figures
    Words chosen;      // the figures to draw or to judge
    char *text, *chosen_text;
} runs;

static int position(Words words, const char *word)
{
    int index = words.count - 1;
    while (index >= 0 && strcmp(words.items[index], word) != 0)
        index--;
    return index;
}

static void read_figures(Run *run, const char *path)
{
    for (char *rest = run->text = text_table_read(path); rest && strchr(rest, '\t');) {
        char *name = strsep(&rest, "\t");
        append_word(&run->names, name);
        append_word(&run->figures, strsep(&rest, "\n"));
        if (position(runs.names, name) < 0)
            append_word(&runs.names, name);
    }
}

static void read_run(const char *folder, char *line)
{
    if (runs.count == MAX_POINTS)
        fail(STATUS_BAD_INPUT, "there are more than the limit of %d runs", MAX_POINTS);
    Run *run = &runs.run[runs.count++];
    run->folder = strsep(&line, "\t");
    while (line) {
        char *value = strsep(&line, "\t"), *key = strsep(&value, "=");
        if (value && strcmp(key, "status") == 0) {
            run->status = value;
            continue;
        }
        if (run == runs.run)
            append_word(&runs.keys, key);
        if (!value || position(runs.keys, key) != run->values.count)
            fail(STATUS_BAD_INPUT, "%s: expected KEY=VALUE with the keys of the first run, each once, at: %s",
                 run->folder, excerpt(key));
        append_word(&run->values, value);
    }
    if (run->values.count < runs.keys.count)
        fail(STATUS_BAD_INPUT, "%s has no value of %s", run->folder, runs.keys.items[run->values.count]);
    char *path = text_format("%s/%s/figures.tsv", folder, run->folder);
    if (!run->status)
        run->status = access(path, F_OK) == 0 ? "done" : "unfinished";
    if (strcmp(run->status, "done") == 0)
        read_figures(run, path);
    free(path);
}

static const char *figure_text(const Run *run, const char *name)
{
    int index = run ? position(run->names, name) : -1;
    return index < 0 ? "null" : run->figures.items[index];
}

static double figure(const Run *run, const char *name)
{
    return cell_number(figure_text(run, name));
}

// Those that were asked for, or else up to `limit` of the usual ones that have a value.
static void choose_figures(const char *asked, int limit)
{
    runs.chosen_text = text_copy(asked ? asked : "bunch_charge bunch_energy a0 kinetic_energy field_energy");
    for (char *name = strtok(runs.chosen_text, " ,"); name; name = strtok(NULL, " ,")) {
        bool wanted = asked;
        for (int r = 0; r < runs.count && runs.chosen.count < limit; r++)
            wanted |= fabs(figure(&runs.run[r], name)) > 0;
        if (wanted)
            append_word(&runs.chosen, name);
    }
}

static void read_runs(char **operands)
{
    if (!operands[1] && isatty(STDIN_FILENO))
        fail(STATUS_BAD_INPUT, "give the path of a list of runs, or pipe one in");
    runs.text = text_table_read(operands[1] ? operands[1] : "-");
    for (char *line = strtok(runs.text, "\n"); line; line = strtok(NULL, "\n"))
        read_run(operands[0], line);
    if (runs.count == 0)
        fail(STATUS_BAD_INPUT, "the list of runs is empty");
}

// A spreadsheet would take -5um for a formula. In parentheses it is text there, and the same value in a deck.
static void print_summary(FILE *out, bool for_spreadsheet)
{
    for (int r = -1; r < runs.count; r++) {
        const Run *run = r < 0 ? NULL : &runs.run[r];
        for (int k = 0; k < runs.keys.count; k++) {
            const char *cell = run ? run->values.items[k] : runs.keys.items[k];
            if (matches(cell, "^[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?$"))
                fprintf(out, "%s\t", cell + (*cell == '+'));
            else
                fprintf(out, for_spreadsheet && matches(cell, "^[-+=@]") ? "(%s)\t" : "%s\t", cell);
        }
        fputs(run ? run->status : "status", out);
        for (int n = 0; n < runs.names.count; n++)
            fprintf(out, "\t%s", run ? figure_text(run, runs.names.items[n]) : runs.names.items[n]);
        fprintf(out, "\t%s\n", run ? run->folder : "folder");
    }
}

// The number of different values of a key, or else of combinations of all the other keys.
static int variety(int key, bool of_others)
{
    int count = 0;
    for (int r = 0; r < runs.count; r++) {
        bool seen = false;
        for (int before = 0; before < r && !seen; before++) {
            seen = true;
            for (int k = 0; k < runs.keys.count && seen; k++)
                seen = (k == key) == of_others ||
                       strcmp(runs.run[r].values.items[k], runs.run[before].values.items[k]) == 0;
        }
        count += !seen;
    }
    return count;
}

// The key with the most values runs along x, and the others make a curve for each of their combinations,
// unless that would leave every point alone.
static void draw_summary(PlotRequest request)
{
    if (runs.chosen.count == 0 || runs.names.count == 0 || runs.keys.count == 0)
        return;
    int x = 0;
    for (int k = 1; k < runs.keys.count; k++)
        x = variety(k, false) > variety(x, false) ? k : x;
    char *y = NULL, *group = NULL;
    for (int n = 0; n < runs.chosen.count; n++)
        add_word(&y, runs.chosen.items[n]);
    for (int k = 0; k < runs.keys.count; k++)
        if (k != x && variety(k, false) > 1 && variety(x, true) < runs.count)
            add_word(&group, runs.keys.items[k]);
    request.x = runs.keys.items[x];
    request.y = pattern_replace(y, " ", ',');
    request.group = group ? pattern_replace(group, " ", ',') : NULL;
    request_check_path(&request, request.output);

    FILE *table = tmpfile();
    if (table)
        print_summary(table, false);
    if (!table || fflush(table) != 0)
        fail(STATUS_RUN_FAILED, "cannot write a temporary file: %m");
    char *path = text_format("/dev/fd/%d", fileno(table));
    plot_table(path, &request);
    fclose(table);
    free(path);
    free(group);
    free(y);
}

int verb_summary(int argc, char **argv)
{
    const char *figures = NULL, *picture = NULL;
    const Option options[] = {
        {0, "plot", "FILE", "draw the figures in FILE, if there are any, and print nothing",
         .text = &picture},
        {0, "figures", "NAME,...", "the figures to draw (default: two of the usual ones)", .text = &figures},
        {0},
    };
    const Command command = {
        .name = "fd-diag summary",
        .operands = "DIR [RUNS]",
        .min_operands = 1,
        .max_operands = 2,
        .summary = "Print a table with a row for each point of a scan: its values, status and figures.",
        .details = RUNS_HELP,
        .examples = "fd-init --points --scan laser.a0=2,3 | fd-diag summary scan",
        .options = options,
    };
    char **operands = parse_command_line(&command, argc, argv);
    read_runs(operands);
    choose_figures(figures, 2);
    if (picture)
        draw_summary(
            (PlotRequest){.output = picture, .inputs = operands + 1, .mode = -1, .bins = -1, .max = NAN});
    else
        print_summary(stdout, true);
    return STATUS_DONE;
}

// If an error goes as h^p, then halving h changes a figure by (1 - 2^-p) of it (Richardson). p is taken as 2
// for the cells and the step, and as 1 for the spacing of the particles. A mode's share is its whole change.
// Halving dz halves the step too, so it is set against the run that halves only the step.
// The error of a boost goes as gamma^2, which its run halves. It comes last, as only some studies have it.
static const struct {
    const char *name, *against;
    double factor;
} REFINEMENTS[] = {
    {"dz", "dt", 4. / 3}, {"dr", "base", 4. / 3},   {"dt", "base", 4. / 3},
    {"modes", "base", 1}, {"particles", "base", 2}, {"boost", "base", 2},
};
enum { REFINEMENT_COUNT = sizeof REFINEMENTS / sizeof *REFINEMENTS };

static const Run *run_named(const char *folder)
{
    for (int r = 0; r < runs.count; r++)
        if (strcmp(runs.run[r].folder, folder) == 0)
            return &runs.run[r];
    return NULL;
}

static int refinement_count(void)
{
    return REFINEMENT_COUNT - !run_named("boost");
}

// A cell of the table; or for the eye, in a column of some width, and as a share of `whole` if that is not 0.
static void print_number(double number, int width, double whole)
{
    char text[32] = "null";
    if (width && fabs(whole) > 0 && !isnan(number))
        snprintf(text, sizeof text, "%.2g%%", 100 * number / fabs(whole));
    else if (!isnan(number))
        snprintf(text, sizeof text, "%.4g", number);
    printf("%c%*s", width ? ' ' : '\t', width, text);
}

static void print_errors(const char *name, bool report)
{
    double value = figure(run_named("base"), name), errors[REFINEMENT_COUNT], total = 0, largest = 0;
    const char *limit = "none";
    for (int r = 0; r < refinement_count(); r++) {
        const Run *fine = run_named(REFINEMENTS[r].name), *coarse = run_named(REFINEMENTS[r].against);
        errors[r] = fine ? REFINEMENTS[r].factor * fabs(figure(fine, name) - figure(coarse, name)) : 0;
        total += errors[r];
        limit = errors[r] > largest ? REFINEMENTS[r].name : limit;
        largest = fmax(largest, errors[r]);
    }
    printf(report ? "%-32s" : "%s", name);
    if (report)
        print_number(value, 11, 0);
    else
        printf("\t%s", figure_text(run_named("base"), name));
    print_number(total, report ? 10 : 0, value);
    printf(report ? "  %-9s" : "\t%s", isnan(total) ? "unknown" : limit);
    for (int r = 0; r < refinement_count(); r++)
        print_number(errors[r], report ? 10 : 0, value);
    putchar('\n');
}

int verb_converge(int argc, char **argv)
{
    const char *figures = NULL;
    bool report = false;
    const Option options[] = {
        {0, "figures", "NAME,...", "the figures to judge (default: the usual ones)", .text = &figures},
        {0, "report", NULL, "print for the eye, with the errors as percentages", .flag = &report},
        {0},
    };
    const Command command = {
        .name = "fd-diag converge",
        .operands = "DIR [RUNS]",
        .min_operands = 1,
        .max_operands = 2,
        .summary =
            "Estimate the errors of figures from the runs base, dz, dr, dt, modes, particles and boost.",
        .details = RUNS_HELP,
        .examples = "ls converge | fd-diag converge converge --figures a0,bunch_charge --report",
        .options = options,
    };
    read_runs(parse_command_line(&command, argc, argv));
    if (!run_named("base"))
        fail(STATUS_BAD_INPUT, "none of the runs is named base");
    choose_figures(figures, INT32_MAX);
    printf(report ? "%-32s %11s %10s  %-9s" : "%s\t%s\t%s\t%s", "figure", "value", "error", "limit");
    for (int r = 0; r < refinement_count(); r++)
        printf(report ? " %10s" : "\terror_%s", REFINEMENTS[r].name);
    putchar('\n');
    for (int n = 0; n < runs.chosen.count; n++)
        print_errors(runs.chosen.items[n], report);
    return STATUS_DONE;
}
