#include "common/run/run.h"

#include <inttypes.h>
#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/base/replace_file.h"
#include "common/deck/frame.h"
#include "common/diagnostics/watch.h"
#include "common/diagnostics/watch_report.h"
#include "common/output/state_file.h"
#include "common/run/async_writer.h"
#include "common/run/balance.h"
#include "common/run/boosted_restart.h"
#include "common/run/progress.h"
#include "common/run/restart_point.h"
#include "common/run/schedule.h"
#include "common/run/signals.h"
#include "common/run/timing.h"
#include "common/step/step.h"
#include "kernels/base/device.h"
#include "kernels/comm/comm.h"

// The files of one step. Until the writer has been waited for, they belong to its thread.
typedef struct {
    Folder *folder;
    RecorderSet due;
    bool checkpoint, rewind_point;
    double checkpoint_begun, checkpoint_ended;
} Files;

typedef struct {
    Simulation *sim; // the one that takes the steps
    AsyncWriter writer;
    Files files;
    Folder folder;
    Schedule schedule;
    Timing timing;
    StepCost cost;
    bool saved;             // state.h5 holds the state, or is about to
    const char *stopped_by; // NULL unless the run ends early
} Run;

// Output comes before the checkpoint of its step, so that a checkpoint never lies past a gap in the series.
static void write_files(Simulation *sim, void *context)
{
    Files *files = context;
    folder_write_files(files->folder, sim, files->due);
    if (files->rewind_point)
        folder_write_rewind_point(files->folder, sim->state);
    files->checkpoint_begun = omp_get_wtime();
    if (files->checkpoint)
        folder_write_checkpoint(files->folder, sim->state);
    files->checkpoint_ended = omp_get_wtime();
}

static void wait_for_files(Run *run)
{
    writer_wait(&run->writer);
    if (run->files.checkpoint)
        schedule_note_checkpoint(&run->schedule, state_bytes(run->sim->state), run->files.checkpoint_begun,
                                 run->files.checkpoint_ended);
    run->files = (Files){0};
}

static void send_files(Run *run, RecorderSet due, bool checkpoint, bool rewind_point)
{
    checkpoint = checkpoint && !run->saved;
    if (!due && !checkpoint && !rewind_point)
        return;
    wait_for_files(run);
    if (checkpoint) {
        folder_sync_rows(&run->folder);
        run->schedule.checkpointed = omp_get_wtime();
        run->saved = true;
    }
    run->files =
        (Files){.folder = &run->folder, .due = due, .checkpoint = checkpoint, .rewind_point = rewind_point};
    writer_send(&run->writer, write_files, &run->files);
    if (!run->writer.busy)
        wait_for_files(run);
}

static void warn_of_new_alarms(const Run *run, const Progress *progress, const Watch *known)
{
    const State *state = run->sim->state;
    if (has_new_alarms(&state->watch, known)) {
        progress_erase(progress);
        warn_of_alarms(state->deck, &state->watch, known);
    }
}

static void write_output(Run *run, const Progress *progress, bool checkpoint)
{
    double begun = omp_get_wtime();
    const State *state = run->sim->state;
    const Watch known = state->watch;
    writer_check(&run->writer);
    if (deck_is_boosted(state->deck))
        wait_for_files(run);
    send_files(run, folder_write_rows(&run->folder, run->sim), checkpoint, is_rewind_point(state));
    if (state->clock.step < final_step(state->deck)) // the verdict follows that
        warn_of_new_alarms(run, progress, &known);
    run->timing.output_seconds += omp_get_wtime() - begun;
}

static void write_last_checkpoint(Run *run)
{
    double begun = omp_get_wtime();
    send_files(run, 0, true, false);
    wait_for_files(run);
    run->timing.output_seconds += omp_get_wtime() - begun;
}

static void keep_watch(Run *run, const Progress *progress)
{
    double begun = omp_get_wtime();
    const Watch known = run->sim->state->watch;
    watch_before_stage(run->sim);
    warn_of_new_alarms(run, progress, &known);
    run->timing.output_seconds += omp_get_wtime() - begun;
}

static void take_step(Run *run)
{
    double begun = omp_get_wtime();
    timing_count_step(&run->timing, run->sim->state);
    const Traffic before = comm_traffic();
    run_step(run->sim, run->timing.stage_seconds);
    run->timing.traffic.bytes += comm_traffic().bytes - before.bytes;
    run->timing.traffic.waits += comm_traffic().waits - before.waits;
    double stepped = omp_get_wtime();
    if (run->sim->state->clock.step % BALANCE_EVERY == 0)
        run->timing.resplits += balance_ranks(run->sim, run->cost);
    timing_add_balancing(&run->timing, omp_get_wtime() - stepped);
    schedule_note_step(&run->schedule, omp_get_wtime() - begun);
    run->saved = false;
}

// The wall time always allows one step, so that a job which requeues itself comes to an end.
static const char *reason_to_stop(Run *run)
{
    const char *signal = signals_received();
    if (signal)
        return signal;
    bool late = run->timing.steps > 0 &&
                schedule_is_out_of_time(&run->schedule, state_bytes(run->sim->state), omp_get_wtime());
    return comm_from_root(late) ? "--walltime" : NULL;
}

static void take_steps(Run *run, int64_t steps, bool quiet)
{
    const State *state = run->sim->state;
    Progress progress = progress_begin(state->clock.step, state->clock.step + steps, quiet);
    write_output(run, &progress, false);
    while (run->timing.steps < steps) {
        run->stopped_by = reason_to_stop(run);
        if (run->stopped_by)
            break;
        keep_watch(run, &progress);
        take_step(run);
        write_output(run, &progress,
                     comm_from_root(schedule_wants_checkpoint(&run->schedule, state, omp_get_wtime())));
        progress_update(&progress, state->clock.step);
    }
    write_last_checkpoint(run);
    progress_end(&progress);
}

static void print_device(const RunRequest *request)
{
    if (request->device)
        fprintf(stderr, "Running on the GPU: %s\n", request->device->name);
    else if (request->why_no_device)
        fprintf(stderr, "Running on the CPU: %s\n", request->why_no_device);
}

static void print_summary(const Run *run, const RunRequest *request)
{
    const State *state = run->sim->state;
    if (run->timing.steps > 0)
        timing_print(stderr, &run->timing);
    else if (state->clock.step >= final_step(state->deck))
        fprintf(stderr, "The run is at its end already.%s\n",
                request->carry_on ? "" : " To go on, add -s run.steps=N.");
    if (!run->stopped_by)
        fprintf(stderr, "The state at step %" PRId64 " of %" PRId64 " is in %s\n", state->clock.step,
                final_step(state->deck), run->folder.state_path);
}

static void print_stop(const Run *run, const RunRequest *request)
{
    fprintf(stderr, "fd-run: stopped by %s at step %" PRId64 " of %" PRId64 ", with a checkpoint. ",
            run->stopped_by, run->sim->state->clock.step, final_step(run->sim->state->deck));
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
    RestartPoint restart = find_restart_point(request, &run.folder, &piped);
    State *state = restart.state;
    state_record_command(state, argc, argv);
    int64_t steps = steps_to_take(state->deck, &state->clock, request->max_steps);
    bool stepping = steps > 0 && !signals_received();
    state_exchange_guard_cells(state, GUARD_CELLS);
    Simulation *host = simulation_create(state);
    simulation_add_recorders(host, RECORDER_KINDS);
    if (stepping && comm_is_split()) {
        run.cost = step_cost(state->deck, &state->grid);
        balance_ranks(host, run.cost);
    }
    const char *timing_path = comm_is_root() ? request->timing : NULL;
    if (timing_path)
        check_replaceable(timing_path);
    writer_open(&run.writer, host, stepping ? request->device : NULL, restart.room_for_snapshot);
    run.sim = run.writer.live;
    folder_open(&run.folder, &restart);
    if (run.sim != host) // the folder may have given some back
        pieces_copy(&run.sim->state->pieces, &state->pieces);
    free(restart.origin.folder);
    run.saved = restart.saved;
    run.timing = timing_begin(run.sim->state);
    run.schedule = schedule_begin(begun, request->walltime, omp_get_wtime());
    if (stepping && !request->quiet)
        print_device(request);
    take_steps(&run, steps, request->quiet);
    timing_end(&run.timing, run.sim->state);
    const Watch verdict = watch_verdict(run.sim);
    writer_close(&run.writer);
    run.sim = host;

    bool was_finished = request->carry_on && restart.saved && steps == 0;
    if (timing_path && !(was_finished && access(timing_path, F_OK) == 0))
        timing_write(timing_path, &run.timing);
    if (!request->quiet)
        print_summary(&run, request);
    warn_of_alarms(state->deck, &verdict, NULL);
    if (run.stopped_by && comm_is_root())
        print_stop(&run, request);
    folder_close(&run.folder); // first, as the next tool of a pipeline may want the folder
    if (piped && !run.stopped_by && !isatty(STDOUT_FILENO))
        state_save(state, NULL);
    comm_barrier(); // the last chance to hear of a failure
    simulation_free(host);
    return run.stopped_by ? STATUS_STOPPED : STATUS_DONE;
}
