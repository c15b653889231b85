// The pieces of a boosted run's unfinished output, in files of a run's folder: one for each snapshot, and for
// each group of orbits. A file is a row of pieces, each its label, a checksum and its values, as they are in
// memory. Only the root calls these.
#pragma once

#include "common/laboratory/snapshot.h"
#include "common/output/series.h"

typedef struct {
    Series snapshots, orbits;
} Spool;

// In a run's folder.
Spool spool_in(const char *folder);
void spool_free(Spool *spool);

// Shows the pieces in one of a series' files, if it is there.
void spool_visit(const Series *series, int64_t lab_step, PieceVisitor *visitor, void *context);
PieceStore spool_store(const Spool *spool);

// Moves the state's pieces to their files, but for rows and for the last snapshot, which stay with the state.
void spool_take_pieces(const Spool *spool, State *frame);

// Makes the files fit a state that a run goes on from: they keep what came before it and it does not hold
// itself, up to the run's end. The state takes back what they have of its last snapshot.
void spool_cut_back(const Spool *spool, State *frame);

// Adds the files of another folder.
void spool_copy(const Spool *to, const Spool *from);

// Removes the files up to a step of the laboratory, and the folder if that leaves it empty.
void spool_remove(const Series *series, int64_t last);

// Waits until all is on the disk.
void spool_sync(const Spool *spool);
