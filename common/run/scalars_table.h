// scalars.tsv: a header, then a row of scalars for some of the steps.
#pragma once

#include <stdio.h>

#include "common/state/state.h"

typedef struct {
    const char *path;
    FILE *file;
    int64_t last_step; // of its rows; -1 with none
} ScalarsTable;

// Whether rows can be added: the file is absent or empty, or its first column is the step.
bool scalars_table_fits(const char *path);

// Opens the table to add rows, and drops those past `step`, and any that a crash cut short.
ScalarsTable scalars_table_open(const char *path, int64_t step);

// Adds the state's row, unless the table has it. Columns that the table lacks are added on its right, with
// null in the old rows. Those that the state lacks stay, with null in the new row.
void scalars_table_add(ScalarsTable *table, State *state);

// Waits until the rows are on the disk.
void scalars_table_sync(ScalarsTable *table);

void scalars_table_close(ScalarsTable *table);
