// Writes a boosted run's recorders in the laboratory, as their steps become whole. Every rank calls these.
#pragma once

#include "common/output/spool.h"

typedef struct {
    Spool spool;
    int64_t first;       // of the laboratory's steps that are wanted
    int64_t done;        // the last that has been dealt with
    int64_t done_before; // and the last that was whole when this command began
    int64_t orbits_end;  // of the groups of orbits that have been dealt with
    int64_t excused;     // up to here, a snapshot that is not whole was written earlier or has been warned of
} LabOutput;

// Where a run takes its output in the laboratory up.
typedef struct {
    char *folder;       // another than its own, which has the open snapshots; or NULL
    int64_t first_step; // earlier ones of the laboratory stay with that folder
} LabOrigin;

// Before the recorders are cut back. Unless it is the same run, the folder's own pieces are removed.
LabOutput lab_output_open(const char *folder, State *frame, bool same_run, LabOrigin origin);
void lab_output_close(LabOutput *output);

// After that. Warns of the snapshots and orbits that have begun, have not been written, and lack pieces.
void warn_of_missing_pieces(LabOutput *output, const State *frame, const Recorders *recorders);

// Writes what has become whole, and takes the other pieces from the state. The state's watch gains what the
// snapshots show.
void lab_output_advance(LabOutput *output, Recorders *recorders, State *frame);
