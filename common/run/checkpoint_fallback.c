#include "common/run/checkpoint_fallback.h"

#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/shared_input.h"
#include "common/base/text.h"
#include "common/output/state_file.h"
#include "kernels/comm/comm.h"

enum { MOST_TRIES = 20 };

static struct {
    const Folder *folder;
    char *cause;
    int64_t step; // the next one to try is not past it
    int tries;
} search;

// A failure to read one checkpoint comes back here for the next.
static _Noreturn void try_older(Status status, const char *message)
{
    const Folder *folder = search.folder;
    if (!search.cause)
        search.cause = text_copy(message);
    int64_t step = search.tries++ < MOST_TRIES ? series_newest(&folder->checkpoints, search.step) : NO_STEP;
    if (step == NO_STEP) {
        fail_set_handler(NULL);
        fail(status, "%s\nThere is no older checkpoint to use. To start anew, remove the folder %s.",
             search.cause, folder->path);
    }
    search.step = step - 1;
    static char *path;
    free(path);
    path = series_path(&folder->checkpoints, step);
    state_free(state_load(path));
    fail_set_handler(NULL);
    fail(status, "%s\nThe newest checkpoint that is whole%s is %s. To go on from it, copy it over %s.",
         search.cause, comm_is_split() ? " in this rank's share" : "", path, folder->state_path);
}

static void begin_search(const Folder *folder)
{
    search.folder = folder;
    search.step = INT64_MAX;
    fail_set_handler(try_older);
}

State *checkpoint_load(const Folder *folder, const char *path)
{
    require_shared_file(path);
    begin_search(folder);
    State *state = state_load(path);
    fail_set_handler(NULL);
    return state;
}

void fail_without_state(const Folder *folder)
{
    begin_search(folder);
    fail(STATUS_BAD_INPUT, "%s is missing", folder->state_path);
}
