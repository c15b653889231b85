// How the columns of the grid are shared among the ranks.
//
// A split is a list of edges, as in a Grid. They fall on whole blocks of columns, so that each column is
// computed by the same instructions on any number of ranks.
#pragma once

#include "common/state/grid.h"
#include "kernels/fields/row_sums.h"

// Fails with STATUS_BAD_INPUT, giving the most that fit, if the grid is too short for the ranks.
void require_ranks_fit(const Deck *deck, const Grid *grid);

// The split that evens out a cost for each of all the columns, or with NULL their number.
// The caller frees it.
int *split_by_cost(const Grid *grid, const double *cost);
void grid_take_share(Grid *grid, const int *edges);
size_t edges_bytes(void);

// A copy on the host of the first rows of slot 0, with the columns of all ranks. The caller frees it.
FieldArray global_rows(const Grid *grid, const FieldArray *array, int rows);

// For each slot and each of the box's rows: the sums over the box's columns on all ranks, but for `margin` at
// each end. The caller frees them.
RowSums *global_box_sums(const Grid *grid, const FieldArray *array, int margin);

// The same over any columns of the whole grid, layers included.
RowSums *global_row_sums(const Grid *grid, const FieldArray *array, int begin, int end);

// Multiplies the columns that lie in the absorbing layers by their factors.
void damp_layers(const Grid *grid, FieldArray *array, const real *factor);
