// A run's output folder: state.h5, checkpoints/ and the recorders' files. It never holds the files of two
// runs. Every rank calls these functions: the root alone looks and writes, and tells the others.
#pragma once

#include "common/output/lab_output.h"
#include "common/output/recorder_files.h"
#include "common/output/series.h"
#include "common/run/run_record.h"

typedef struct {
    const char *path;
    char *state_path, *run_record_path;
    Series checkpoints;
    Recorders recorders;
    LabOutput laboratory; // of a boosted run
    int64_t first_step;
    int64_t saved_step; // of state.h5, or NO_STEP
} Folder;

// The state that a command goes on from, and what the folder is to it.
typedef struct {
    State *state;
    Start start;
    bool same_run;          // the folder's files are of the run that goes on
    bool from_folder;       // the state is the folder's state.h5
    bool saved;             // and that needs no writing until a step is taken
    RecorderSet not_due;    // at its step, unless the run ends there, which it used to
    bool room_for_snapshot; // on the GPU, for a second copy of the state
    LabOrigin origin;       // of a boosted state
} RestartPoint;

Folder folder_at(const char *path);

// Makes the folder and locks it.
void folder_claim(const Folder *folder);

bool folder_has_state(const Folder *folder);
bool folder_has_series(const Folder *folder); // recordings or older checkpoints
bool folder_has_run_record(const Folder *folder);

// Removes what is of another run, or lies past the restart point's state.
void folder_open(Folder *folder, const RestartPoint *restart);

// Adds the rows of tables that are due and missing. Returns the recorders that have a file to write. A
// boosted run writes its files here too, so no other thread may be writing.
RecorderSet folder_write_rows(Folder *folder, Simulation *sim);
void folder_write_files(Folder *folder, Simulation *sim, RecorderSet due);

// Waits until all rows, and the open snapshots, are on the disk.
void folder_sync_rows(Folder *folder);

// The rows must be on the disk already. The checkpoint before it moves to checkpoints/.
void folder_write_checkpoint(Folder *folder, State *state);

// See boosted_restart.h.
void folder_write_rewind_point(const Folder *folder, State *state);

// Also unlocks it.
void folder_close(Folder *folder);
