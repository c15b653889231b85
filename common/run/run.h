// A whole run: the steps, with their output and checkpoints.
#pragma once

#include "common/base/fail.h"
#include "common/cli/options.h"
#include "kernels/base/real.h"

typedef struct {
    const char *input; // a deck or a state; NULL for standard input
    const char *folder;
    const char *timing; // a path, or NULL
    Words overrides;
    int64_t max_steps;
    double walltime; // in seconds; 0 for no limit
    bool carry_on;   // from the folder's checkpoint, if that is of this run
    bool overwrite, quiet;
    const Device *device;      // NULL for the CPU
    const char *why_no_device; // if one was looked for
} RunRequest;

// The command line is for the state's history. Returns STATUS_STOPPED after a signal or the wall time.
Status run(const RunRequest *request, int argc, char **argv);
