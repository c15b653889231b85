// Finds the header of a density table, and what its columns mean.
#pragma once

#include "common/input/heading.h"
#include "common/input/text_table.h"

enum { COLUMN_Z, COLUMN_R, COLUMN_VALUE, COLUMN_KINDS };

typedef struct {
    char separator;
    int count;               // of the header's cells
    int index[COLUMN_KINDS]; // or -1
    Heading heading[COLUMN_KINDS];
    double *radii; // of a matrix, whose header lists them; else NULL. The caller frees them.
} Columns;

// `lines` are those of the file up to `first`, which is its first row of numbers. `name` is for messages.
Columns columns_find(const char *name, char *const *lines, int first);
