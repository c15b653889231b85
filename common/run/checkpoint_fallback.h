// Reading a folder's checkpoints, which may be damaged.
#pragma once

#include "common/run/folder.h"

// If the checkpoint at `path` cannot be read, the failure also names the newest of the folder's older ones
// that can.
State *checkpoint_load(const Folder *folder, const char *path);

// For a folder that has older checkpoints but no state.h5.
_Noreturn void fail_without_state(const Folder *folder);
