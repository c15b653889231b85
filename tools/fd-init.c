#include <inttypes.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/cli/options.h"
#include "common/cli/points.h"
#include "common/deck/changes.h"
#include "common/deck/listing.h"
#include "common/deck/parse.h"
#include "common/deck/reference.h"
#include "common/deck/resume.h"
#include "common/init/boost_choice.h"
#include "common/init/fit.h"
#include "common/init/initial_state.h"
#include "common/init/report.h"
#include "common/init/warnings.h"
#include "common/output/spare_files.h"
#include "common/output/state_file.h"
#include "common/run/identity.h"

static const char *output, *changes_from, *scan;
static Words overrides;
static bool check, values, keys, run_id, frame_gamma, points;

static const Option OPTIONS[] = {
    {'o', "output", "FILE", "write the state to FILE, not to standard output", .text = &output},
    {'s', "set", "SECTION.KEY=VALUE", "override a value of the deck; may be repeated", .list = &overrides},
    {0, "check", NULL, "print the scales and the cost of the run, and write no state", .flag = &check},
    {0, "values", NULL, "print the evaluated settings of a deck or a state, as name<TAB>value",
     .flag = &values},
    {0, "run-id", NULL, "print the hash by which fd-run knows the run of a deck or a state", .flag = &run_id},
    {0, "gamma", NULL, "print the gamma of the frame of a deck or a state: 1 if unboosted",
     .flag = &frame_gamma},
    {0, "changes-from", "STATE", "print the overrides that turn STATE's deck into this one",
     .text = &changes_from},
    {0, "points", NULL, "print a scan's points: each folder, and its overrides", .flag = &points},
    {0, "scan", "SCAN", "the lists for --points, as in 'laser.a0=2,3 laser.waist=5um,6um'", .text = &scan},
    {0, "keys", NULL, "print the reference of the deck's keys", .flag = &keys},
    {0},
};

static const Command COMMAND = {
    .name = "fd-init",
    .operands = "[DECK]",
    .max_operands = 1,
    .summary = "Makes the state at step 0 from a deck.",
    .details =
        "With no DECK, or -, the deck comes from standard input.\n"
        "With --points, a table of points may stand in its place, and one --set may hold many overrides.",
    .examples = "fd-init lwfa.ini --check\n"
                "fd-init lwfa.ini -s laser.a0=3 -o start.h5\n"
                "fd-init lwfa.ini | fd-run -n 100 -d out > step100.h5",
    .options = OPTIONS,
};

static void report_check(Deck *deck)
{
    setup_check(deck);
    print_deck_report(stdout, deck);
    finish_standard_output(); // so that the warnings come last
    warn_of_settings(deck);
    warn_of_boost(deck);
    warn_of_memory(deck);
    deck_free(deck);
}

static void report_values(Input *input)
{
    State *state = input->is_hdf5 ? state_read(input) : NULL;
    Deck *deck = state ? deck_resume(state->deck, overrides.items, overrides.count)
                       : input_deck(input, overrides.items, overrides.count);
    if (values)
        deck_print_values(stdout, deck);
    if (values && state)
        printf("state.step\t%" PRId64 "\nstate.stage\t%s\n", state->clock.step,
               last_stage_name(&state->clock));
    if (run_id) {
        printf("%s%016" PRIx64, values ? "state.run_id\t" : "", settings_hash(deck));
        if (state)
            printf("-%" PRId64 "-%s-%016" PRIx64, state->clock.step, last_stage_name(&state->clock),
                   contents_hash(state));
        putchar('\n');
    }
    if (frame_gamma)
        printf("%s%.17g\n", values ? "state.gamma\t" : "", deck->gamma);
    deck_free(deck);
    if (state)
        state_free(state);
}

static void report_changes(Deck *deck)
{
    State *state = state_load(changes_from);
    deck_print_changes(stdout, state->deck, deck);
    state_free(state);
    deck_free(deck);
}

static void write_initial_state(Deck *deck, int argc, char **argv)
{
    const Output state_file = {"--output", output, RUN_STATE};
    output_spare_deck_files(state_file, deck);
    output_spare_runs(state_file, NULL);
    require_memory(deck, 0, 0, NULL, 0);
    setup_check(deck);
    state_check_target(output);
    warn_of_settings(deck);
    warn_of_boost(deck);
    State *state = initial_state(deck);
    state_record_command(state, argc, argv);
    state_save(state, output);
    state_free(state);
}

int main(int argc, char **argv)
{
    const char *path = parse_command_line(&COMMAND, argc, argv)[0];
    if (scan && !points)
        usage_error(&COMMAND, "--scan goes with --points");
    if (points) {
        print_points(path, scan, overrides);
    } else if (keys) {
        deck_print_reference(stdout);
    } else if (values || run_id || frame_gamma) {
        Input input = input_open(path, "a deck or a state file");
        report_values(&input);
    } else {
        Input input = input_open(path, "a deck");
        if (input_is_file(&input, output))
            usage_error(&COMMAND, "%s is the deck itself, which the state would replace", output);
        Deck *deck = input_deck(&input, overrides.items, overrides.count);
        if (changes_from)
            report_changes(deck);
        else if (check)
            report_check(deck);
        else
            write_initial_state(deck, argc, argv);
    }
    finish_standard_output();
    return STATUS_DONE;
}
