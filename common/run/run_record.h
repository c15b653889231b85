// Which run a folder's files belong to: the physical settings that were in force, and from which step.
// Settings and contents are the hashes of identity.h.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Where a command takes a run up.
typedef struct {
    int64_t step;
    uint64_t before, after; // the settings without and with the command's overrides; the same for a deck
    uint64_t contents;      // of the state, or 0 if they do not matter
} Start;

// Whether a state of this step and these settings lies on the run that the file at `path` records.
bool run_record_holds(const char *path, int64_t step, uint64_t settings);

// Whether the recorded run went through `start`, and kept its settings from there up to `step`.
bool run_record_follows(const char *path, const Start *start, int64_t step);

// Records that the run goes on from `start`. What the file says of later steps is dropped.
void run_record_record(const char *path, const Start *start);

// Leaves a record that no run matches.
void run_record_clear(const char *path);
