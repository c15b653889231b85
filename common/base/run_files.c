#include "common/base/run_files.h"

#include <fnmatch.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/replace_file.h"
#include "common/base/text.h"

#define EIGHT_DIGITS "[0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9]"

static const struct {
    const char *name;
    const char *members; // a pattern for the files in it, if they are meant
    RunFile kind;
} FILES[] = {
    {STATE_NAME, NULL, RUN_STATE},
    {SCALARS_NAME, NULL, RUN_OTHER},
    {ORBITS_NAME, NULL, RUN_OTHER},
    {RUN_RECORD_NAME, NULL, RUN_OTHER},
    {LOCK_NAME, NULL, RUN_OTHER},
    {DUMPS_FOLDER, NULL, RUN_OTHER},
    {CHECKPOINTS_FOLDER, NULL, RUN_OTHER},
    {DUMPS_FOLDER, DUMP_STEM EIGHT_DIGITS "*.h5", RUN_DUMP},
    {CHECKPOINTS_FOLDER, CHECKPOINT_STEM EIGHT_DIGITS "*.h5", RUN_STATE},
};

static bool is_member(const char *file, const char *folder, const char *pattern)
{
    size_t length = strlen(folder);
    return strncmp(file, folder, length) == 0 && file[length] == '/' &&
           fnmatch(pattern, file + length + 1, FNM_PATHNAME) == 0;
}

RunFile run_file_in(const char *folder, const char *path)
{
    char *file = resolved_path(path);
    RunFile kind = NO_RUN_FILE;
    for (size_t f = 0; f < sizeof FILES / sizeof *FILES && kind == NO_RUN_FILE; f++) {
        char *named = text_format("%s/%s", folder, FILES[f].name), *ours = resolved_path(named);
        // A table that the user has linked to /dev/null holds nothing to lose.
        if (FILES[f].members ? is_member(file, ours, FILES[f].members)
                             : strcmp(file, ours) == 0 && strcmp(file, "/dev/null") != 0)
            kind = FILES[f].kind;
        free(ours);
        free(named);
    }
    free(file);
    return kind;
}

// A run's files lie in its folder, or one below.
static RunFile run_file_above(const char *path)
{
    char *copy = text_copy(path), *folder = copy;
    RunFile kind = NO_RUN_FILE;
    for (int depth = 1; depth <= 2 && kind == NO_RUN_FILE; depth++) {
        folder = dirname(folder);
        char *record = text_format("%s/" RUN_RECORD_NAME, folder);
        if (access(record, F_OK) == 0)
            kind = run_file_in(folder, path);
        free(record);
    }
    free(copy);
    return kind;
}

// A link may lead out of the folder, or into it.
RunFile run_file_at(const char *path)
{
    char *file = resolved_path(path);
    RunFile kind = run_file_above(path);
    if (kind == NO_RUN_FILE)
        kind = run_file_above(file);
    free(file);
    return kind;
}
