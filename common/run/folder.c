#include "common/run/folder.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/base/run_files.h"
#include "common/base/text.h"
#include "common/diagnostics/orbits.h"
#include "common/output/state_file.h"
#include "common/run/lock.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

enum { SCALARS_EVERY = 100 };

static char *path_in(const char *folder, const char *name)
{
    return text_format("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

Folder folder_at(const char *path)
{
    return (Folder){.path = path,
                    .state_path = path_in(path, STATE_NAME),
                    .scalars_path = path_in(path, SCALARS_NAME),
                    .orbits_path = path_in(path, ORBITS_NAME),
                    .run_record_path = path_in(path, RUN_RECORD_NAME),
                    .dumps = {path_in(path, DUMPS_FOLDER), DUMP_STEM},
                    .checkpoints = {path_in(path, CHECKPOINTS_FOLDER), CHECKPOINT_STEM}};
}

void folder_claim(const Folder *folder)
{
    if (comm_is_root()) {
        make_folders(folder->path);
        lock_folder(folder->path);
    }
    comm_barrier();
}

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool folder_has_state(const Folder *folder)
{
    return comm_from_root(exists(folder->state_path));
}

bool folder_has_series(const Folder *folder)
{
    return comm_from_root(exists(folder->scalars_path) ||
                          series_newest(&folder->dumps, INT64_MAX) != NO_STEP ||
                          series_newest(&folder->checkpoints, INT64_MAX) != NO_STEP);
}

bool folder_has_run_record(const Folder *folder)
{
    return comm_from_root(exists(folder->run_record_path));
}

bool dump_is_regular(const Deck *deck, int64_t step)
{
    return deck->output.every > 0 && step % deck->output.every == 0;
}

bool row_is_regular(const Deck *deck, int64_t step)
{
    return dump_is_regular(deck, step) || step % SCALARS_EVERY == 0;
}

static void check_series_writable(const Series *series)
{
    char *inside = path_in(series->folder, ".");
    if (access(inside, W_OK) != 0 && errno != ENOENT)
        fail(STATUS_RUN_FAILED, "cannot write in %s: %s", series->folder, strerror(errno));
    free(inside);
}

// A file of that name may also be the user's own.
static bool holds_orbits(const Folder *folder)
{
    char start[sizeof ORBITS_HEADER] = "";
    FILE *file = fopen(folder->orbits_path, "re");
    if (!file)
        return false;
    size_t length = fread(start, 1, sizeof start - 1, file);
    fclose(file);
    return memcmp(start, ORBITS_HEADER, length) == 0;
}

static void check_usable(const Folder *folder, const RestartPoint *restart)
{
    if (restart->state->deck->output.every > 0)
        check_series_writable(&folder->dumps);
    if (restart->state->deck->run.checkpoints_kept > 1)
        check_series_writable(&folder->checkpoints);
    check_replaceable(folder->state_path);
    check_replaceable(folder->scalars_path);
    if (restart->state->deck->output.tracked.count > 0)
        check_replaceable(folder->orbits_path);
    if (restart->state->deck->output.tracked.count > 0 && exists(folder->orbits_path) &&
        !holds_orbits(folder))
        fail(STATUS_BAD_INPUT, "%s is not a table of orbits that fd-run wrote: move it away",
             folder->orbits_path);
    if (restart->same_run && !scalars_table_fits(folder->scalars_path))
        fail(STATUS_BAD_INPUT, "%s does not begin with the column \"step\": move it away to keep the rest",
             folder->scalars_path);
}

static void remove_temporaries(const Folder *folder)
{
    remove_temporaries_of(folder->path, STATE_NAME);
    remove_temporaries_of(folder->path, SCALARS_NAME);
    remove_temporaries_of(folder->path, RUN_RECORD_NAME);
    series_remove_temporaries(&folder->dumps);
    series_remove_temporaries(&folder->checkpoints);
}

// Tracking may have been switched on or off with this command.
static void open_orbits(Folder *folder, const RestartPoint *restart)
{
    bool tracks = restart->state->deck->output.tracked.count > 0;
    if (!restart->same_run && holds_orbits(folder))
        remove_file(folder->orbits_path);
    if (!tracks && !holds_orbits(folder))
        return;
    folder->orbits = step_table_open(folder->orbits_path, restart->state->clock.step);
    step_table_check(&folder->orbits, fseeko(folder->orbits.file, 0, SEEK_END) == 0);
    if (ftello(folder->orbits.file) == 0)
        fputs(ORBITS_HEADER, folder->orbits.file);
}

static void cut_series(Folder *folder, const RestartPoint *restart)
{
    int64_t last_kept = restart->same_run ? restart->state->clock.step : NO_STEP;
    series_remove_past(&folder->checkpoints, last_kept);
    series_remove_past(&folder->dumps, last_kept - restart->drop_dump);
    if (!restart->same_run)
        remove_file(folder->scalars_path);
    open_orbits(folder, restart);
    run_record_record(folder->run_record_path, &restart->start);
    folder->scalars = step_table_open(folder->scalars_path, last_kept - restart->drop_row);
}

// The order is such that a folder is fit to resume, or else refused, wherever a crash cuts this short.
void folder_open(Folder *folder, const RestartPoint *restart)
{
    State *state = restart->state;
    comm_barrier(); // every rank has read what it needs
    bool has_state = folder_has_state(folder);
    if (comm_is_root()) {
        check_usable(folder, restart);
        remove_temporaries(folder);
        if (!restart->same_run && (exists(folder->run_record_path) || has_state))
            run_record_clear(folder->run_record_path);
    }
    // A checkpoint from further on would resume past the part of the series that is about to go.
    if (has_state && !restart->from_folder)
        state_save(state, folder->state_path);
    folder->saved_step = has_state ? state->clock.step : NO_STEP;
    folder->first_step = state->clock.step;
    if (comm_is_root())
        cut_series(folder, restart);
    folder->scalars.last_step = comm_from_root(folder->scalars.last_step);
}

static bool is_last(const State *state)
{
    return state->clock.step == state->deck->run.steps;
}

bool folder_wants_dump(const Folder *folder, const State *state)
{
    const Deck *deck = state->deck;
    int64_t step = state->clock.step;
    bool due = at_whole_step(&state->clock) &&
               (dump_is_regular(deck, step) || (is_last(state) && deck->output.every > 0));
    return due &&
           !(step == folder->first_step && comm_from_root(series_newest(&folder->dumps, step)) == step);
}

static void add_orbits(StepTable *table, const State *state)
{
    char *rows = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&rows, &size);
    if (!stream)
        out_of_memory(BUFSIZ, 1);
    orbits_print(table->file ? stream : NULL, state);
    if (ferror(stream) || fclose(stream) != 0)
        out_of_memory(size, 1);
    if (table->file)
        step_table_add(table, state->clock.step, rows, size);
    free(rows);
}

void folder_write_rows(Folder *folder, Simulation *sim)
{
    State *state = sim->state;
    if (at_whole_step(&state->clock) && (is_last(state) || row_is_regular(state->deck, state->clock.step)))
        scalars_table_add(&folder->scalars, sim);
    const OutputSettings *output = &state->deck->output;
    if (at_whole_step(&state->clock) && output->tracked.count > 0 &&
        state->clock.step % output->track_every == 0)
        add_orbits(&folder->orbits, state);
}

void folder_sync_rows(Folder *folder)
{
    step_table_sync(&folder->scalars);
    step_table_sync(&folder->orbits);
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
}

// state.h5 gains its second name before it is replaced, so it is never absent.
void folder_write_checkpoint(Folder *folder, State *state)
{
    require_finite(state);
    int older = state->deck->run.checkpoints_kept - 1;
    if (comm_is_root() && older > 0 && folder->saved_step != NO_STEP &&
        folder->saved_step < state->clock.step && exists(folder->state_path)) {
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

void folder_close(Folder *folder)
{
    step_table_close(&folder->scalars);
    step_table_close(&folder->orbits);
    unlock_folder();
    free(folder->state_path);
    free(folder->scalars_path);
    free(folder->orbits_path);
    free(folder->run_record_path);
    free(folder->dumps.folder);
    free(folder->checkpoints.folder);
}
