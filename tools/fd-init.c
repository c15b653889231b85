#include <inttypes.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/base/text.h"
#include "common/cli/options.h"
#include "common/cli/points.h"
#include "common/deck/changes.h"
#include "common/deck/listing.h"
#include "common/deck/parse.h"
#include "common/deck/reference.h"
#include "common/deck/resume.h"
#include "common/handover/hand_over.h"
#include "common/init/boost_choice.h"
#include "common/init/fit.h"
#include "common/init/initial_state.h"
#include "common/init/report.h"
#include "common/init/warnings.h"
#include "common/output/spare_files.h"
#include "common/output/state_file.h"
#include "common/run/identity.h"

static const char *output, *from, *keep_in, *changes_from, *scan;
static Words overrides;
static bool check, values, keys, run_id, frame_gamma, points;

static const Option OPTIONS[] = {
    {'o', "output", "FILE", "write the state to FILE, not to standard output", .text = &output},
    {'s', "set", "SECTION.KEY=VALUE", "override a value of the deck; may be repeated", .list = &overrides},
    {0, "from", "STATE", "start at STATE's time, with its pulses, particles and wake", .text = &from},
    {0, "keep-in", "DIR", "write the state of --from to DIR, unless it is there, and print its path",
     .text = &keep_in},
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
    .summary = "Makes the state at step 0 from a deck, or hands a state over to one.",
    .details =
        "With no DECK, or -, the deck comes from standard input.\n"
        "With --from, a state may stand for its own deck.\n"
        "With --points, a table of points may stand in its place, and one --set may hold many overrides.",
    .examples = "fd-init lwfa.ini --check\n"
                "fd-init lwfa.ini -s laser.a0=3 -o start.h5\n"
                "fd-init lwfa.ini -s grid.nz=500 --from out/state.h5 -o coarse.h5\n"
                "fd-init lwfa.ini | fd-run -n 100 -d out > step100.h5",
    .options = OPTIONS,
};

static void report_check(const Deck *deck)
{
    setup_check(deck);
    print_deck_report(stdout, deck);
    finish_standard_output(); // so that the warnings come last
    warn_of_settings(deck);
    warn_of_boost(deck);
    warn_of_memory(deck);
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

// `donor` is NULL for step 0.
static void write_initial_state(Deck *deck, Donor *donor, int argc, char **argv)
{
    const Output state_file = {"--output", output, RUN_STATE};
    output_spare_deck_files(state_file, deck);
    output_spare_runs(state_file, NULL);
    require_memory(deck, 0, 0, NULL, 0);
    setup_check(deck);
    state_check_target(output);
    warn_of_settings(deck);
    warn_of_boost(deck);
    State *state = donor ? handed_state(donor, deck, stderr) : initial_state(deck);
    state_record_command(state, argc, argv);
    state_save(state, output);
    state_free(state);
}

// A state may stand for its own deck.
static Deck *deck_for_hand_over(Input *input)
{
    if (!input->is_hdf5)
        return input_deck(input, overrides.items, overrides.count);
    State *state = state_read(input);
    Deck *deck = deck_amend(state->deck, overrides.items, overrides.count);
    state_free(state);
    return deck;
}

// The file's name follows from the physics of both runs, so one that is there already will do.
static void keep_hand_over(Deck *deck, Donor *donor, int argc, char **argv)
{
    State *old = donor->run->state;
    char *path = text_format("%s/%016" PRIx64 "-%" PRId64 "-%016" PRIx64 ".h5", keep_in, settings_hash(deck),
                             old->clock.step, contents_hash(old) ^ settings_hash(old->deck));
    if (file_exists(path)) {
        donor_free(donor);
        deck_free(deck);
    } else {
        make_folders(keep_in);
        output = path;
        write_initial_state(deck, donor, argc, argv);
    }
    puts(path);
    free(path);
}

static void start_from_state(Input *given, int argc, char **argv)
{
    output_spare_input((Output){"--output", output, RUN_STATE}, from);
    Deck *deck = deck_for_hand_over(given);
    Input input = input_open(from, "a state file");
    Donor donor = donor_of(state_read(&input), input.name);
    check_idle_keys(deck, &donor, keep_in);
    start_deck_at(deck, &donor);
    if (keep_in)
        return keep_hand_over(deck, &donor, argc, argv);
    if (!check)
        return write_initial_state(deck, &donor, argc, argv);
    require_memory(deck, 0, 0, NULL, 0);
    setup_check(deck);
    State *state = handed_state(&donor, deck, stdout);
    putchar('\n');
    report_check(deck);
    state_free(state);
}

static void start_from_deck(Input *input, int argc, char **argv)
{
    Deck *deck = input_deck(input, overrides.items, overrides.count);
    if (changes_from) {
        report_changes(deck);
    } else if (check) {
        report_check(deck);
        deck_free(deck);
    } else {
        write_initial_state(deck, NULL, argc, argv);
    }
}

int main(int argc, char **argv)
{
    const char *path = parse_command_line(&COMMAND, argc, argv)[0];
    if (scan && !points)
        usage_error(&COMMAND, "--scan goes with --points");
    if (from && (points || keys || values || run_id || frame_gamma || changes_from))
        usage_error(&COMMAND, "--from goes only with --output, --set, --check and --keep-in");
    if (keep_in && (!from || output || check))
        usage_error(&COMMAND, "--keep-in goes with --from, and in the place of --output");
    if (from && is_standard_stream(from) && is_standard_stream(path))
        usage_error(&COMMAND, "the deck and --from cannot both be standard input");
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
        (from ? start_from_state : start_from_deck)(&input, argc, argv);
    }
    finish_standard_output();
    return STATUS_DONE;
}
