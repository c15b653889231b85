// A run's output folder: state.h5, checkpoints/, scalars.tsv, orbits.tsv and diags/. It never holds the files
// of two runs. Every rank calls these functions: the root alone looks and writes, and tells the others.
#pragma once

#include "common/output/scalars_table.h"
#include "common/output/series.h"
#include "common/run/run_record.h"

typedef struct {
    const char *path;
    char *state_path, *scalars_path, *orbits_path, *run_record_path;
    Series dumps, checkpoints;
    int64_t first_step;
    int64_t saved_step;        // of state.h5, or NO_STEP
    StepTable scalars, orbits; // the second is open only if the deck tracks particles
} Folder;

// The state that a command goes on from, and what the folder is to it.
typedef struct {
    State *state;
    Start start;
    bool same_run;          // the folder's files are of the run that goes on
    bool from_folder;       // the state is the folder's state.h5
    bool saved;             // and that needs no writing until a step is taken
    bool drop_row;          // the row at its step was due only because the run used to end there
    bool drop_dump;         // and so was the dump
    bool room_for_snapshot; // on the GPU, for a second copy of the state
} RestartPoint;

Folder folder_at(const char *path);

// Makes the folder and locks it.
void folder_claim(const Folder *folder);

bool folder_has_state(const Folder *folder);
bool folder_has_series(const Folder *folder); // rows, dumps or older checkpoints
bool folder_has_run_record(const Folder *folder);

// Whether these come at a step wherever the run ends.
bool dump_is_regular(const Deck *deck, int64_t step);
bool row_is_regular(const Deck *deck, int64_t step);

// Removes what is of another run, or lies past the entrance's state.
void folder_open(Folder *folder, const RestartPoint *restart);

// Whether a dump is due at this state, and missing.
bool folder_wants_dump(const Folder *folder, const State *state);

// Adds the rows of scalars and of orbits that are due and missing; and waits until all are on the disk.
void folder_write_rows(Folder *folder, Simulation *sim);
void folder_sync_rows(Folder *folder);

// The rows must be on the disk already. The checkpoint before it moves to checkpoints/.
void folder_write_checkpoint(Folder *folder, State *state);

// Also unlocks it.
void folder_close(Folder *folder);
