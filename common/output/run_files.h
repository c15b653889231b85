// The names of the files in a run's folder, by which any tool can tell them. Recorders name their own.
#pragma once

#include <stdbool.h>

#define STATE_NAME "state.h5"
#define RUN_RECORD_NAME ".fdetd-run"
#define LOCK_NAME ".fdetd-lock"
#define CHECKPOINTS_FOLDER "checkpoints"
#define CHECKPOINT_STEM "state"
#define SPOOL_FOLDER "partial-dumps" // of a boosted run
#define REWIND_NAME "before-end.h5"  // in that

typedef enum { NO_RUN_FILE, RUN_STATE, RUN_DUMP, RUN_OTHER } RunFile;

// The caller frees the paths.
char *path_in(const char *folder, const char *name);
char *rewind_path(const char *folder);
bool file_exists(const char *path);

// What the path is to a run in `folder`, through any links. Neither need exist yet.
RunFile run_file_in(const char *folder, const char *path);

// The same for whichever folder, round the path, fd-run has left its record in.
RunFile run_file_at(const char *path);
