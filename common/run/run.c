#include "common/run/run.h"

#include <inttypes.h>
#include <omp.h>
#include <unistd.h>

#include "common/base/replace_file.h"
#include "common/check/fit.h"
#include "common/check/warnings.h"
#include "common/run/folder.h"
#include "common/run/progress.h"
#include "common/run/timing.h"
#include "common/setup/initial_state.h"
#include "common/setup/solver.h"
#include "common/stages/stages.h"
#include "common/statefile/state_file.h"

// The rest of a step that was begun counts as one.
static int64_t steps_to_take(const Deck *deck, int64_t step, Stage last_stage, int64_t max_steps)
{
    int64_t left = deck->run.steps - step;
    int64_t least = last_stage == STAGE_FIELDS ? 0 : 1;
    if (left < least)
        left = least;
    return left < max_steps ? left : max_steps;
}

static State *start(const RunRequest *request, Input *input, Folder *folder)
{
    Deck *deck = input_deck(input, request->overrides.items, request->overrides.count);
    require_memory(deck, 0, steps_to_take(deck, 0, STAGE_FIELDS, request->max_steps));
    setup_check(deck);
    folder_admit(folder, input, NULL, request->overwrite);
    warn_of_settings(deck);
    return initial_state(deck);
}

static State *resume(const RunRequest *request, Input *input, Folder *folder)
{
    State *state = state_read(input);
    Deck *deck = deck_resume(state->deck, request->overrides.items, request->overrides.count);
    require_memory(deck, state->step,
                   steps_to_take(deck, state->step, state->last_stage, request->max_steps));
    setup_check(deck);
    folder_admit(folder, input, state, request->overwrite);
    if (request->overrides.count > 0)
        warn_of_settings(deck);
    state_change_deck(state, deck);
    return state;
}

static bool checkpoint_is_due(const State *state)
{
    int64_t every = state->deck->run.checkpoint_steps;
    return every > 0 && state->step % every == 0;
}

// Output comes before the checkpoint of its step, so that a checkpoint never lies past a gap in the series.
static void write_what_is_due(Folder *folder, State *state, bool last, Timing *timing)
{
    double begun = omp_get_wtime();
    folder_write_output(folder, state);
    if (last || (timing->steps > 0 && checkpoint_is_due(state)))
        folder_write_checkpoint(folder, state);
    timing->output_seconds += omp_get_wtime() - begun;
}

static Timing take_steps(const RunRequest *request, Folder *folder, State *state)
{
    int64_t steps = steps_to_take(state->deck, state->step, state->last_stage, request->max_steps);
    Timing timing = timing_begin(state);
    Progress progress = progress_begin(state->step, state->step + steps, request->quiet);
    for (;;) {
        bool last = timing.steps == steps;
        write_what_is_due(folder, state, last, &timing);
        if (last)
            break;
        timing_count_step(&timing, state);
        run_step(state, timing.stage_seconds);
        progress_update(&progress, state->step);
    }
    progress_end(&progress);
    return timing;
}

static void print_summary(const Folder *folder, const State *state, const Timing *timing)
{
    if (timing->steps > 0)
        timing_print(stderr, timing);
    else if (state->step >= state->deck->run.steps)
        fputs("The run is at its end already. To go on, add -s run.steps=N.\n", stderr);
    fprintf(stderr, "The state at step %" PRId64 " of %" PRId64 " is in %s\n", state->step,
            state->deck->run.steps, folder->state_path);
}

Status run(const RunRequest *request, int argc, char **argv)
{
    Input input = input_open(request->input, "a deck or a state file");
    if (input_is_file(&input, request->timing))
        fail(STATUS_BAD_INPUT, "--timing %s would replace the input", request->timing);
    Folder folder = folder_at(request->folder);
    State *state = input.is_hdf5 ? resume(request, &input, &folder) : start(request, &input, &folder);
    state_record_command(state, argc, argv);
    state_solver(state); // now, so that set-up is no part of the first step's time

    make_folders(request->folder);
    if (request->timing)
        check_replaceable(request->timing);
    folder_open(&folder, state);
    Timing timing = take_steps(request, &folder, state);

    if (request->timing)
        timing_write(request->timing, &timing);
    if (!request->quiet)
        print_summary(&folder, state, &timing);
    if (input.piped && !isatty(STDOUT_FILENO))
        state_save(state, NULL);
    folder_close(&folder);
    state_free(state);
    return STATUS_DONE;
}
