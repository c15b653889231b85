#include "common/run/folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/base/text.h"
#include "common/openpmd/openpmd.h"
#include "common/run/lineage.h"
#include "common/statefile/state_file.h"

#define STATE_NAME "state.h5"
#define LINEAGE_NAME ".fdetd-run"

enum { SCALARS_EVERY = 100, NO_STEP = -1 };

Folder folder_at(const char *path)
{
    const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
    return (Folder){.path = path,
                    .state_path = text_format("%s%s" STATE_NAME, path, slash),
                    .scalars_path = text_format("%s%sscalars.tsv", path, slash),
                    .dumps_path = text_format("%s%sdiags", path, slash),
                    .lineage_path = text_format("%s%s" LINEAGE_NAME, path, slash)};
}

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static void remove_file(const char *path)
{
    if (unlink(path) != 0 && errno != ENOENT)
        fail(STATUS_RUN_FAILED, "cannot remove %s: %s", path, strerror(errno));
}

// The step of the dump with the first `length` letters of `name` as its name, or NO_STEP.
static int64_t dump_step(const char *name, size_t length)
{
    static const char START[] = "data", END[] = ".h5";
    if (strncmp(name, START, strlen(START)) != 0)
        return NO_STEP;
    const char *number = name + strlen(START);
    size_t digits = strspn(number, "0123456789");
    bool ours = digits >= 8 && length == strlen(START) + digits + strlen(END) &&
                strncmp(number + digits, END, strlen(END)) == 0;
    return ours ? strtoll(number, NULL, 10) : NO_STEP;
}

typedef bool NameTest(const char *name, int64_t step);

static bool is_dump_at(const char *name, int64_t step)
{
    return dump_step(name, strlen(name)) == step;
}

static bool is_dump_past(const char *name, int64_t step)
{
    return dump_step(name, strlen(name)) > step;
}

// What a run that was killed while it wrote leaves behind.
static bool is_our_temporary(const char *name, int64_t step)
{
    (void)step;
    size_t stem = temporary_stem_length(name);
    return dump_step(name, stem) != NO_STEP ||
           (stem == strlen(STATE_NAME) && strncmp(name, STATE_NAME, stem) == 0) ||
           (stem == strlen(LINEAGE_NAME) && strncmp(name, LINEAGE_NAME, stem) == 0);
}

// Whether any file of a folder passes the test. Each that does is handed to `act`, unless that is NULL.
static bool find_files(const char *folder, NameTest *test, int64_t step, void (*act)(const char *path))
{
    DIR *listing = opendir(folder);
    if (!listing && errno != ENOENT && errno != ENOTDIR)
        fail(STATUS_RUN_FAILED, "cannot list %s: %s", folder, strerror(errno));
    if (!listing)
        return false;
    bool found = false;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        if (!test(entry->d_name, step))
            continue;
        found = true;
        char *path = text_format("%s/%s", folder, entry->d_name);
        if (act)
            act(path);
        free(path);
    }
    closedir(listing);
    return found;
}

void folder_admit(Folder *folder, const Input *input, State *resumed, bool overwrite)
{
    bool has_series =
        exists(folder->scalars_path) || find_files(folder->dumps_path, is_dump_past, NO_STEP, NULL);
    bool has_state = exists(folder->state_path);
    if (resumed) {
        folder->resumed = true;
        folder->resumed_settings = settings_hash(resumed->deck);
        folder->holds_input = input_is_file(input, folder->state_path);
        // A folder that was copied may have lost its record. Its own state is then taken on trust.
        folder->same_run =
            exists(folder->lineage_path) ? lineage_holds(folder->lineage_path, resumed) : folder->holds_input;
    }
    bool other_columns = folder->same_run && !scalars_table_fits(folder->scalars_path, resumed);
    if (other_columns)
        folder->same_run = false;
    if (folder->same_run || overwrite || !(has_series || (has_state && !folder->holds_input)))
        return;

    static const char CHOICES[] = "choose another folder with -d, or pass --overwrite to replace it";
    if (other_columns)
        fail(STATUS_BAD_INPUT, "%s has other columns than this run writes: move it away to keep the rest",
             folder->scalars_path);
    if (resumed)
        fail(STATUS_BAD_INPUT, "the folder %s holds a different run than %s: %s", folder->path, input->name,
             CHOICES);
    if (has_state)
        fail(STATUS_BAD_INPUT, "the folder %s holds an earlier run: resume it with 'fd-run %s -d %s', %s",
             folder->path, folder->state_path, folder->path, CHOICES);
    fail(STATUS_BAD_INPUT, "the folder %s holds an earlier run, with no state to resume: %s", folder->path,
         CHOICES);
}

// The order is such that a folder is fit to resume, or else refused, wherever a crash cuts this short.
void folder_open(Folder *folder, State *state)
{
    if (state->deck->output.every > 0 && exists(folder->dumps_path) && access(folder->dumps_path, W_OK) != 0)
        fail(STATUS_RUN_FAILED, "cannot write in %s: %s", folder->dumps_path, strerror(errno));
    check_replaceable(folder->state_path);
    check_replaceable(folder->scalars_path);
    find_files(folder->path, is_our_temporary, NO_STEP, remove_file);
    find_files(folder->dumps_path, is_our_temporary, NO_STEP, remove_file);

    // A checkpoint from further on would resume past the part of the series that is about to go.
    if (!folder->holds_input && exists(folder->state_path))
        state_save(state, folder->state_path);
    int64_t last_kept = folder->same_run ? state->step : NO_STEP;
    find_files(folder->dumps_path, is_dump_past, last_kept, remove_file);
    if (!folder->same_run)
        remove_file(folder->scalars_path);
    lineage_record(folder->lineage_path, state, folder->resumed ? &folder->resumed_settings : NULL,
                   !folder->same_run);
    folder->first_step = state->step;
    folder->scalars = scalars_table_open(folder->scalars_path, last_kept);
}

void folder_write_output(Folder *folder, State *state)
{
    if (state->last_stage != STAGE_FIELDS)
        return;
    int64_t step = state->step, every = state->deck->output.every;
    bool last = step == state->deck->run.steps;
    bool dump = every > 0 && (step % every == 0 || last);
    if (dump && !(step == folder->first_step && find_files(folder->dumps_path, is_dump_at, step, NULL)))
        openpmd_write(state, folder->dumps_path);
    if (dump || last || step % SCALARS_EVERY == 0)
        scalars_table_add(&folder->scalars, state);
}

void folder_write_checkpoint(Folder *folder, State *state)
{
    scalars_table_sync(&folder->scalars);
    state_save(state, folder->state_path);
}

void folder_close(Folder *folder)
{
    scalars_table_close(&folder->scalars);
    free(folder->state_path);
    free(folder->scalars_path);
    free(folder->dumps_path);
    free(folder->lineage_path);
}
