// A run's output folder: state.h5, scalars.tsv and diags/. It holds the files of one run, never of two.
#pragma once

#include "common/run/scalars_table.h"
#include "common/statefile/input.h"

typedef struct {
    const char *path;
    char *state_path, *scalars_path, *dumps_path, *lineage_path;
    bool same_run;    // its files are of the run that goes on
    bool holds_input; // its state.h5 is where that run goes on from
    bool resumed;
    uint64_t resumed_settings; // before any new overrides
    int64_t first_step;
    ScalarsTable scalars;
} Folder;

Folder folder_at(const char *path);

// Fails with STATUS_BAD_INPUT if the folder holds another run, unless that may be overwritten. `resumed` is
// the state as it was read, or NULL for a new run. Nothing on the disk changes.
void folder_admit(Folder *folder, const Input *input, State *resumed, bool overwrite);

// Removes what is of another run, or lies past this state. The folder must exist.
void folder_open(Folder *folder, State *state);

// Writes the dump and the row that are due at this state, if they are missing.
void folder_write_output(Folder *folder, State *state);

void folder_write_checkpoint(Folder *folder, State *state);
void folder_close(Folder *folder);
