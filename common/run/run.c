#include "common/run/run.h"

#include <inttypes.h>
#include <omp.h>
#include <unistd.h>

#include "common/base/replace_file.h"
#include "common/run/entrance.h"
#include "common/run/progress.h"
#include "common/run/schedule.h"
#include "common/run/signals.h"
#include "common/run/timing.h"
#include "common/setup/solver.h"
#include "common/stages/stages.h"
#include "common/statefile/state_file.h"

typedef struct {
    State *state;
    Folder folder;
    Schedule schedule;
    Timing timing;
    bool saved;             // state.h5 holds the state
    const char *stopped_by; // NULL unless the run ends early
} Run;

static void write_output(Run *run)
{
    double begun = omp_get_wtime();
    folder_write_output(&run->folder, run->state);
    run->timing.output_seconds += omp_get_wtime() - begun;
}

static void write_checkpoint(Run *run)
{
    if (run->saved)
        return;
    double begun = omp_get_wtime();
    folder_write_checkpoint(&run->folder, run->state);
    double now = omp_get_wtime();
    schedule_note_checkpoint(&run->schedule, state_bytes(run->state), begun, now);
    run->timing.output_seconds += now - begun;
    run->saved = true;
}

static void take_step(Run *run)
{
    double begun = omp_get_wtime();
    timing_count_step(&run->timing, run->state);
    run_step(run->state, run->timing.stage_seconds);
    schedule_note_step(&run->schedule, omp_get_wtime() - begun);
    run->saved = false;
}

// The wall time always allows one step, so that a job which requeues itself comes to an end.
static const char *reason_to_stop(Run *run)
{
    if (signals_received())
        return signals_received();
    bool late = run->timing.steps > 0 &&
                schedule_is_out_of_time(&run->schedule, state_bytes(run->state), omp_get_wtime());
    return late ? "--walltime" : NULL;
}

// Output comes before the checkpoint of its step, so that a checkpoint never lies past a gap in the series.
static void take_steps(Run *run, int64_t steps, bool quiet)
{
    const State *state = run->state;
    Progress progress = progress_begin(state->step, state->step + steps, quiet);
    write_output(run);
    while (run->timing.steps < steps) {
        run->stopped_by = reason_to_stop(run);
        if (run->stopped_by)
            break;
        take_step(run);
        write_output(run);
        if (schedule_wants_checkpoint(&run->schedule, state, omp_get_wtime()))
            write_checkpoint(run);
        progress_update(&progress, state->step);
    }
    write_checkpoint(run);
    progress_end(&progress);
}

static void print_summary(const Run *run, const RunRequest *request)
{
    const State *state = run->state;
    if (run->timing.steps > 0)
        timing_print(stderr, &run->timing);
    else if (state->step >= state->deck->run.steps)
        fprintf(stderr, "The run is at its end already.%s\n",
                request->carry_on ? "" : " To go on, add -s run.steps=N.");
    if (!run->stopped_by)
        fprintf(stderr, "The state at step %" PRId64 " of %" PRId64 " is in %s\n", state->step,
                state->deck->run.steps, run->folder.state_path);
}

static void print_stop(const Run *run, const RunRequest *request)
{
    fprintf(stderr, "fd-run: stopped by %s at step %" PRId64 " of %" PRId64 ", with a checkpoint. ",
            run->stopped_by, run->state->step, run->state->deck->run.steps);
    if (request->carry_on)
        fputs("To resume, give the same command again.\n", stderr);
    else
        fprintf(stderr, "To resume, add --continue to the command, or give: fd-run %s -d %s\n",
                run->folder.state_path, run->folder.path);
}

Status run(const RunRequest *request, int argc, char **argv)
{
    double begun = omp_get_wtime();
    signals_catch();
    Run run = {.folder = folder_at(request->folder)};
    bool piped = false;
    Entrance entrance = find_entrance(request, &run.folder, &piped);
    State *state = run.state = entrance.state;
    state_record_command(state, argc, argv);
    int64_t steps = steps_to_take(state->deck, state->step, state->last_stage, request->max_steps);
    if (steps > 0 && !signals_received())
        state_solver(state); // now, so that set-up is no part of the first step's time

    if (request->timing)
        check_replaceable(request->timing);
    folder_open(&run.folder, &entrance);
    run.saved = entrance.saved;
    run.timing = timing_begin(state);
    run.schedule = schedule_begin(begun, request->walltime, omp_get_wtime());
    take_steps(&run, steps, request->quiet);

    bool was_finished = request->carry_on && entrance.saved && steps == 0;
    if (request->timing && !(was_finished && access(request->timing, F_OK) == 0))
        timing_write(request->timing, &run.timing);
    if (!request->quiet)
        print_summary(&run, request);
    if (run.stopped_by)
        print_stop(&run, request);
    folder_close(&run.folder); // first, as the next tool of a pipeline may want the folder
    if (piped && !run.stopped_by && !isatty(STDOUT_FILENO))
        state_save(state, NULL);
    state_free(state);
    return run.stopped_by ? STATUS_STOPPED : STATUS_DONE;
}
