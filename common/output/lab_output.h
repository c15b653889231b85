// Writes a boosted run's recorders in the laboratory, as their steps become whole. Every rank calls these.
#pragma once

#include "common/output/spool.h"

typedef struct {
    Spool spool;
    int64_t done;        // the last of the laboratory's steps that has been dealt with
    int64_t done_before; // and the last that was whole when this command began
} LabOutput;

// Before the recorders are cut back. `earlier` is a folder to take the unfinished snapshots from, or NULL.
// Unless it is the same run, the folder's own are removed.
LabOutput lab_output_open(const char *folder, State *frame, bool same_run, const char *earlier);
void lab_output_close(LabOutput *output);

// Warns of the snapshots that have begun, lack some of their planes, and come after the last row that was
// written.
void warn_of_broken_snapshots(const LabOutput *output, const State *frame, const Recorders *recorders);

// Writes what has become whole, and takes the other pieces from the state. The state's watch gains what the
// snapshots show.
void lab_output_advance(LabOutput *output, Recorders *recorders, State *frame);
