#include "common/run/folder.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/deck/frame.h"
#include "common/output/run_files.h"
#include "common/output/state_file.h"
#include "common/output/step_table.h"
#include "common/run/lock.h"
#include "kernels/comm/comm.h"

Folder folder_at(const char *path)
{
    return (Folder){.path = path,
                    .state_path = path_in(path, STATE_NAME),
                    .run_record_path = path_in(path, RUN_RECORD_NAME),
                    .checkpoints = {path_in(path, CHECKPOINTS_FOLDER), .stem = CHECKPOINT_STEM}};
}

void folder_claim(const Folder *folder)
{
    if (comm_is_root()) {
        make_folders(folder->path);
        lock_folder(folder->path);
    }
    comm_barrier();
}

bool folder_has_state(const Folder *folder)
{
    return comm_from_root(file_exists(folder->state_path));
}

bool folder_has_series(const Folder *folder)
{
    return comm_from_root(holds_recordings(folder->path) ||
                          series_newest(&folder->checkpoints, INT64_MAX) != NO_STEP);
}

bool folder_has_run_record(const Folder *folder)
{
    return comm_from_root(file_exists(folder->run_record_path));
}

static void check_usable(Folder *folder, const RestartPoint *restart)
{
    if (restart->state->deck->run.checkpoints_kept > 1)
        series_check_writable(&folder->checkpoints);
    check_replaceable(folder->state_path);
    FOR_EACH_RECORDER (recorder, &folder->recorders)
        recorder_check(recorder, restart->same_run);
}

static void remove_temporaries(Folder *folder)
{
    remove_temporaries_of(folder->path, STATE_NAME);
    remove_temporaries_of(folder->path, RUN_RECORD_NAME);
    series_remove_temporaries(&folder->checkpoints);
    char *spool = path_in(folder->path, SPOOL_FOLDER);
    remove_temporaries_of(spool, REWIND_NAME);
    free(spool);
    FOR_EACH_RECORDER (recorder, &folder->recorders)
        recorder_remove_temporaries(recorder, folder->path);
}

// A boosted run cannot make again what had begun by its state's step. That stays, if it is still of this run.
static int64_t last_recorded(const RestartPoint *restart, bool unchanged)
{
    const State *state = restart->state;
    if (!restart->same_run || !deck_is_boosted(state->deck))
        return restart->same_run ? state->clock.step : NO_STEP;
    return (unchanged ? last_opened : last_closed)(state->deck, state->clock.step);
}

static void cut_series(Folder *folder, const RestartPoint *restart, bool unchanged)
{
    int64_t last_kept = restart->same_run ? restart->state->clock.step : NO_STEP;
    series_remove_past(&folder->checkpoints, last_kept);
    for (int n = 0; n < folder->recorders.count; n++) {
        Recorder *recorder = &folder->recorders.list[n];
        bool marked_old_end = recorder->kind->marks_end && (restart->not_due >> n & 1);
        recorder_truncate(recorder, last_recorded(restart, unchanged) - marked_old_end);
    }
    run_record_record(folder->run_record_path, &restart->start);
    FOR_EACH_RECORDER (recorder, &folder->recorders)
        recorder_open(recorder);
}

// The order is such that a folder is fit to resume, or else refused, wherever a crash cuts this short.
void folder_open(Folder *folder, const RestartPoint *restart)
{
    State *state = restart->state;
    folder->recorders = recorders_of(state->deck, RECORDER_KINDS);
    FOR_EACH_RECORDER (recorder, &folder->recorders)
        recorder_place(recorder, folder->path);
    comm_barrier(); // every rank has read what it needs
    bool has_state = folder_has_state(folder);
    const Start unbroken = {restart->start.step, restart->start.after, restart->start.after, 0};
    bool unchanged = deck_is_boosted(state->deck) && folder_has_run_record(folder) &&
                     restart->start.before == restart->start.after &&
                     run_record_follows(folder->run_record_path, &unbroken, INT64_MAX);
    if (comm_is_root()) {
        check_usable(folder, restart);
        remove_temporaries(folder);
        if (!restart->same_run && (file_exists(folder->run_record_path) || has_state))
            run_record_clear(folder->run_record_path);
    }
    // A checkpoint from further on would resume past the part of the series that is about to go.
    if (has_state && !restart->from_folder)
        state_save(state, folder->state_path);
    folder->saved_step = has_state ? state->clock.step : NO_STEP;
    folder->first_step = state->clock.step;
    folder->laboratory = lab_output_open(folder->path, state, restart->same_run, restart->origin);
    if (comm_is_root())
        cut_series(folder, restart, unchanged);
    FOR_EACH_RECORDER (recorder, &folder->recorders)
        recorder->table->last_step = comm_from_root(recorder->table->last_step);
    if (deck_is_boosted(state->deck))
        warn_of_missing_pieces(&folder->laboratory, state, &folder->recorders);
}

RecorderSet folder_write_rows(Folder *folder, Simulation *sim)
{
    const State *state = sim->state;
    int64_t step = state->clock.step;
    if (!at_whole_step(&state->clock))
        return 0;
    if (deck_is_boosted(state->deck)) {
        lab_output_advance(&folder->laboratory, &folder->recorders, sim->state);
        return 0;
    }
    RecorderSet due = recorders_due(&folder->recorders, step, step == state->deck->run.steps), files = 0;
    for (int n = 0; n < folder->recorders.count; n++) {
        Recorder *recorder = &folder->recorders.list[n];
        if (!(due >> n & 1))
            continue;
        if (!recorder->kind->stem)
            recorder->kind->write(recorder, sim);
        else if (step != folder->first_step || !recorder_has_file(recorder, step))
            files |= (RecorderSet)1 << n;
    }
    return files;
}

void folder_write_files(Folder *folder, Simulation *sim, RecorderSet due)
{
    for (int n = 0; n < folder->recorders.count; n++)
        if (due >> n & 1)
            folder->recorders.list[n].kind->write(&folder->recorders.list[n], sim);
}

void folder_sync_rows(Folder *folder)
{
    FOR_EACH_RECORDER (recorder, &folder->recorders)
        step_table_sync(recorder->table);
    if (comm_is_root())
        spool_sync(&folder->laboratory.spool);
}

// A step looks at one component only, and a bad value may take another step to reach it.
static void require_finite(State *state)
{
    Quantity quantities[QUANTITY_COUNT];
    int count = state_quantities(state, quantities);
    for (int q = 0; q < count; q++)
        if (!field_is_finite(quantities[q].array))
            fail(STATUS_RUN_FAILED, "%s is not finite after step %" PRId64, quantities[q].name,
                 state->clock.step);
    for (const Accumulator *sum = state->accumulators; sum; sum = sum->next)
        for (size_t n = 0; n < sum->count; n++)
            if (!isfinite(sum->values[n]))
                fail(STATUS_RUN_FAILED, "%s is not finite after step %" PRId64, sum->name, state->clock.step);
}

// state.h5 gains its second name before it is replaced, so it is never absent.
void folder_write_checkpoint(Folder *folder, State *state)
{
    require_finite(state);
    int older = state->deck->run.checkpoints_kept - 1;
    if (comm_is_root() && older > 0 && folder->saved_step != NO_STEP &&
        folder->saved_step < state->clock.step && file_exists(folder->state_path)) {
        make_folders(folder->checkpoints.folder);
        char *path = series_path(&folder->checkpoints, folder->saved_step);
        link_or_copy(folder->state_path, path);
        free(path);
    }
    state_save(state, folder->state_path);
    folder->saved_step = state->clock.step;
    if (comm_is_root())
        series_keep_newest(&folder->checkpoints, older);
}

void folder_write_rewind_point(const Folder *folder, State *state)
{
    char *path = rewind_path(folder->path);
    if (comm_is_root())
        make_folders(folder->laboratory.spool.snapshots.folder);
    state_save(state, path);
    free(path);
}

void folder_close(Folder *folder)
{
    lab_output_close(&folder->laboratory);
    FOR_EACH_RECORDER (recorder, &folder->recorders)
        recorder_close(recorder);
    unlock_folder();
    free(folder->state_path);
    free(folder->run_record_path);
    free(folder->checkpoints.folder);
}
