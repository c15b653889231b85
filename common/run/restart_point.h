// From a command's input and what its folder holds, to the state that the run goes on from.
#pragma once

#include "common/run/folder.h"
#include "common/run/run.h"

// Checks the input, and claims the folder. Fails with STATUS_BAD_INPUT if that holds another run which may
// not be overwritten. No file of a run changes. Sets `piped` if the input was.
RestartPoint find_restart_point(const RunRequest *request, const Folder *folder, bool *piped);

// What --continue would find in the folder: "new", "unfinished", "finished", "overrun" or "other".
const char *run_status(RunRequest request);

// The rest of a step that was begun counts as one.
int64_t steps_to_take(const Deck *deck, const Clock *clock, int64_t max_steps);
