#include "common/output/run_files.h"

#include <fnmatch.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/replace_file.h"
#include "common/base/text.h"
#include "common/output/recorder_files.h"

#define EIGHT_DIGITS "[0-9][0-9][0-9][0-9][0-9][0-9][0-9][0-9]"

char *path_in(const char *folder, const char *name)
{
    return text_format("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

char *rewind_path(const char *folder)
{
    return path_in(folder, SPOOL_FOLDER "/" REWIND_NAME);
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

// Whether `path` is folder/name, or with a stem one of the numbered files in that.
static bool is_named(const char *path, const char *folder, const char *name, const char *stem)
{
    char *named = text_format("%s/%s", folder, name), *ours = resolved_path(named),
         *file = resolved_path(path);
    char *pattern = stem ? text_format("/%s" EIGHT_DIGITS "*.h5", stem) : text_copy("");
    // A table that the user has linked to /dev/null holds nothing to lose.
    bool found = strncmp(file, ours, strlen(ours)) == 0 &&
                 fnmatch(pattern, file + strlen(ours), FNM_PATHNAME) == 0 && strcmp(file, "/dev/null") != 0;
    free(pattern);
    free(file);
    free(ours);
    free(named);
    return found;
}

RunFile run_file_in(const char *folder, const char *path)
{
    if (is_named(path, folder, STATE_NAME, NULL))
        return RUN_STATE;
    if (is_named(path, folder, RUN_RECORD_NAME, NULL) || is_named(path, folder, LOCK_NAME, NULL) ||
        is_named(path, folder, CHECKPOINTS_FOLDER, NULL) || is_named(path, folder, SPOOL_FOLDER, NULL) ||
        is_named(path, folder, SPOOL_FOLDER "/" REWIND_NAME, NULL))
        return RUN_OTHER;
    for (const RecorderKind *const *kind = RECORDER_KINDS; *kind; kind++) {
        if (is_named(path, folder, (*kind)->file, NULL))
            return RUN_OTHER;
        if (is_named(path, folder, (*kind)->file, (*kind)->stem))
            return RUN_DUMP;
    }
    return is_named(path, folder, CHECKPOINTS_FOLDER, CHECKPOINT_STEM) ? RUN_STATE : NO_RUN_FILE;
}

// A run's files lie in its folder, or one below.
static RunFile run_file_above(const char *path)
{
    char *copy = text_copy(path), *folder = copy;
    RunFile kind = NO_RUN_FILE;
    for (int depth = 1; depth <= 2 && kind == NO_RUN_FILE; depth++) {
        folder = dirname(folder);
        char *record = text_format("%s/" RUN_RECORD_NAME, folder);
        if (file_exists(record))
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
