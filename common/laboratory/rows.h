// The rows of scalars.tsv that lie between a boosted run's snapshots. They have the figures of the bunch and
// of the beams, which are summed as particles cross them.
#pragma once

#include "common/diagnostics/scalars.h"
#include "common/formula/expression.h"
#include "common/laboratory/crossing.h"

enum { SCALARS_EVERY = 100 }; // of the laboratory's steps

// Whether a species has a part in them.
bool counts_in_rows(const Deck *deck, const OutputSettings *output, int species);

// Appends the sums of one tile's moves, for each row that they cross. `select` is NULL without a bunch.
void sum_rows(const Moves *moves, const Expression *select, MessageBuffer *sums);

// On the root: begins the rows that open in the step that is being taken, and adds a species' sums.
void open_rows(State *frame, const OutputSettings *output);
void add_row_sums_of(State *frame, int species, const MessageBuffer *sums);

// On the root. Returns the number of scalars, or 0 if the row was not summed from its beginning.
int row_scalars(const State *frame, const OutputSettings *output, int64_t lab_step,
                Scalar scalars[MAX_SCALARS]);
