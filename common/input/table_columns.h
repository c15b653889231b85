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
    bool is_matrix; // whose header lists the radii
    int header;     // the index of the header's line, or -1
    int body;       // that of the first line after the names and units
} Columns;

// As row_split(), for a line that may be a comment, and may have been typed with another separator.
// `columns` is how many the rows under it have.
void split_header(Row *row, const char *line, char separator, int columns);

// `lines` are those of the file up to `first`, which is its first row of numbers. `name` is for messages.
Columns columns_find(const char *name, char *const *lines, int first);
