#include "common/run/stage_tool.h"

#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/cli/options.h"
#include "common/diagnostics/watch.h"
#include "common/diagnostics/watch_report.h"
#include "common/output/recorder_files.h"
#include "common/output/spare_files.h"
#include "common/output/state_file.h"
#include "common/step/step.h"

int stage_tool(Stage stage, const char *summary, int argc, char **argv)
{
    const char *output = NULL;
    const Option options[] = {
        {'o', "output", "FILE", "write the state to FILE (- for standard output), and leave STATE alone",
         .text = &output},
        {0},
    };
    char *name = text_format("fd-%s", stage_name(stage));
    char *examples = text_format("%s state.h5 -o next.h5\n"
                                 "fd-init lwfa.ini | fd-push | fd-deposit | fd-correct | fd-envelope | "
                                 "fd-fields > step1.h5",
                                 name);
    const Command command = {
        .name = name,
        .operands = "[STATE]",
        .max_operands = 1,
        .summary = summary,
        .details = "A step is fd-push, fd-deposit, fd-correct, fd-envelope and fd-fields, in this order.\n"
                   "STATE is updated in place. With none, or -, the state passes from standard input to\n"
                   "standard output.",
        .examples = examples,
        .options = options,
    };
    const char *path = parse_command_line(&command, argc, argv)[0];
    free(examples);
    free(name);

    Input input = input_open(path, "a state file");
    State *state = state_read(&input);
    if (output) {
        const Output state_file = {"--output", output, RUN_STATE};
        output_spare_deck_files(state_file, state->deck);
        output_spare_runs(state_file, NULL);
    } else if (!input.piped) {
        output = path;
    }
    if (state->clock.stage != stage)
        fail(STATUS_BAD_INPUT, "%s: this stage is out of order: the next is fd-%s", input.name,
             stage_name(state->clock.stage));
    state_check_target(output);
    Simulation *sim = simulation_create(state);
    simulation_add_recorders(sim, RECORDER_KINDS);
    const Watch known = state->watch;
    watch_before_stage(sim);
    warn_of_alarms(state->deck, &state->watch, &known);
    run_stage(sim);
    state_record_command(state, argc, argv);
    state_save(state, output);
    simulation_free(sim);
    return STATUS_DONE;
}
