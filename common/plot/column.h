// The numbers in a column of a table, and their unit.
#pragma once

#include "common/plot/axis.h"
#include "common/plot/table.h"

typedef struct {
    Axis axis;
    double *values;         // for each row, in the axis's unit; NaN for a gap
    int word_row;           // the first row whose cell is no number, or -1
    char *name, *cell_unit; // hold the axis's texts
} Column;

// Cells may carry units, as a deck's values do. Otherwise the header gives the unit: as in Ez[V/m], or by
// being the name of one of our figures.
Column column_read(const Table *table, int index);
void column_free(Column *column);

// Whether a cell is empty, null or the like.
bool cell_is_gap(const char *cell);
