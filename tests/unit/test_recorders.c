// A kind of recorder that the product lacks, under the loops of fd-run and of the stage tools. This file's
// RECORDER_KINDS takes the place of the library's, and the program is its own stage tool.
#include <inttypes.h>
#include <unistd.h>

#include "common/base/replace_file.h"
#include "common/base/text.h"
#include "common/cli/startup.h"
#include "common/diagnostics/compare.h"
#include "common/init/initial_state.h"
#include "common/output/recorder_files.h"
#include "common/output/run_files.h"
#include "common/output/state_file.h"
#include "common/output/step_table.h"
#include "common/run/run.h"
#include "common/run/stage_tool.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "tests/unit/deck_fixture.h"

enum { SUM_OF_STEPS, SUM_OF_EZ_SQUARED, SUM_COUNT };

static double *sums_of(State *state)
{
    return accumulator(&state->accumulators, "sums", SUM_COUNT);
}

static void declare(Recorder *recorder, State *state)
{
    (void)recorder;
    sums_of(state);
}

static void sample(Recorder *recorder, Simulation *sim)
{
    (void)recorder;
    double *sums = sums_of(sim->state);
    const FieldArray axis = field_one_row(state_field(sim->state, Q_EZ), 0, 0);
    real *ez = allocate((size_t)axis.columns, sizeof *ez);
    field_pack(&axis, 0, axis.columns, ez);
    comm_take_turn(sums, SUM_COUNT * sizeof *sums);
    for (int i = 0; i < axis.columns; i++)
        sums[SUM_OF_EZ_SQUARED] += (double)ez[i] * ez[i];
    comm_pass_turn(sums, SUM_COUNT * sizeof *sums);
    sums[SUM_OF_STEPS] += (double)sim->state->clock.step;
    free(ez);
}

static bool due(const OutputSettings *output, int64_t step)
{
    return step % output->every == 0;
}

static void write_row(Recorder *recorder, Simulation *sim)
{
    int64_t step = sim->state->clock.step;
    char *row = text_format("%" PRId64 "\t%g\n", step, sums_of(sim->state)[SUM_OF_STEPS]);
    if (comm_is_root())
        step_table_add(recorder->table, step, row, strlen(row));
    free(row);
}

static const RecorderKind SUMS = {.name = "sums",
                                  .file = "sums.tsv",
                                  .header = "step\tsum\n",
                                  .marks_end = true,
                                  .due = due,
                                  .write = write_row,
                                  .declare = declare,
                                  .sample = sample};
const RecorderKind *const RECORDER_KINDS[] = {&SUMS, NULL};

static const char DECK[] = "[grid]\nz_min = 0 um\nz_max = 4 um\nnz = 37\nr_max = 4 um\nnr = 13\nwindow = 1\n"
                           "[run]\nsteps = 5\n[output]\nevery = 2\n"
                           "[species.electrons]\ndensity = 1e19 cm^-3\ntemperature = 10 keV\nr_max = 1 um\n";
enum { STEPS = 5 };

static char *program;

static void run_in(const char *folder, const char *input, char *override)
{
    const RunRequest request = {.input = input,
                                .folder = folder,
                                .overrides = {.items = &override, .count = override != NULL},
                                .max_steps = INT64_MAX,
                                .carry_on = true,
                                .quiet = true};
    assert_int_equal(run(&request, 1, &program), STATUS_DONE);
}

static void shell(char *command)
{
    assert_int_equal(system(command), 0);
    free(command);
}

// Frees `other`.
static bool differs_from_whole_run(State *other)
{
    Verdict verdict = {.report = tmpfile(), .exact = true};
    Simulation *whole = simulation_create(state_load("whole/state.h5"));
    compare_states(&verdict, whole, other);
    fclose(verdict.report);
    simulation_free(whole);
    state_free(other);
    return verdict.different;
}

static void assert_table_is_whole(const char *folder)
{
    shell(
        text_format("printf 'step\\tsum\\n0\\t0\\n2\\t3\\n4\\t10\\n5\\t15\\n' | diff - %s/sums.tsv", folder));
}

static int run_whole(void **unused)
{
    (void)unused;
    replace_file("deck.ini", DECK, sizeof DECK - 1);
    run_in("whole", "deck.ini", NULL);
    return 0;
}

static void each_step_is_sampled_once(void **unused)
{
    (void)unused;
    State *state = state_load("whole/state.h5");
    assert_true(sums_of(state)[SUM_OF_STEPS] == 1 + 2 + 3 + 4 + 5 && sums_of(state)[SUM_OF_EZ_SQUARED] > 0);
    state_free(state);
    assert_table_is_whole("whole");
    assert_int_equal(run_file_at("whole/sums.tsv"), RUN_OTHER);
}

static void the_stage_tools_give_the_same_sums(void **unused)
{
    (void)unused;
    State *state = initial_state(parse_text(DECK, NULL, 0));
    state_save(state, "stages.h5");
    state_free(state);
    for (int n = 0; n < STEPS * STAGE_COUNT; n++) {
        shell(text_format("\"$PROGRAM\" %d stages.h5", n % STAGE_COUNT));
        if (n == STAGE_COUNT + STAGE_DEPOSIT)
            shell(text_copy("cp stages.h5 mid_step.h5"));
    }
    assert_false(differs_from_whole_run(state_load("stages.h5")));
    run_in("from_mid_step", "mid_step.h5", NULL);
    assert_false(differs_from_whole_run(state_load("from_mid_step/state.h5")));
}

static void a_run_made_longer_gives_the_same_sums_and_rows(void **unused)
{
    (void)unused;
    run_in("longer", "deck.ini", "run.steps=3");
    shell(text_copy("grep -q '^3' longer/sums.tsv"));
    run_in("longer", "deck.ini", NULL);
    assert_false(differs_from_whole_run(state_load("longer/state.h5")));
    assert_table_is_whole("longer");
}

static void sums_are_copied_and_compared(void **unused)
{
    (void)unused;
    State *state = state_load("whole/state.h5"), *copy = initial_state(parse_text(DECK, NULL, 0));
    state_copy(copy, state);
    assert_false(differs_from_whole_run(copy));
    sums_of(state)[SUM_OF_EZ_SQUARED] *= 1 + 1e-15;
    assert_true(differs_from_whole_run(state));
    state = state_load("whole/state.h5");
    accumulator(&state->accumulators, "another", 1)[0] = 1;
    assert_true(differs_from_whole_run(state));
}

int main(int argc, char **argv)
{
    if (argc == 3) {
        start_tool(argv); // which may start the program anew
        return stage_tool((Stage)atoi(argv[1]), "A stage.", 2, (char *[]){argv[0], argv[2], NULL});
    }
    const char *scratch = getenv("TMPDIR");
    char *folder = text_format("%s/fdetd-test-XXXXXX", scratch ? scratch : "/tmp");
    program = resolved_path(argv[0]);
    if (!mkdtemp(folder) || chdir(folder) != 0 || setenv("PROGRAM", program, 1) != 0)
        return 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_step_is_sampled_once),
        cmocka_unit_test(the_stage_tools_give_the_same_sums),
        cmocka_unit_test(a_run_made_longer_gives_the_same_sums_and_rows),
        cmocka_unit_test(sums_are_copied_and_compared),
    };
    int failures = cmocka_run_group_tests(tests, run_whole, NULL);
    setenv("FOLDER", folder, 1);
    free(folder);
    return system("rm -r \"$FOLDER\"") != 0 || failures;
}
