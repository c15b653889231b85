// A table of tab-separated text with a header, as our tools write it or a spreadsheet saves it.
#pragma once

#include <stdbool.h>

typedef struct {
    const char *name;   // for messages
    int columns, rows;  // the header is not a row
    const char **cells; // the header, and then row after row
    int *lines;         // where each row starts in the file
    char *text;         // holds the cells
} Table;

// NULL or "-" is standard input. Blank rows are skipped, and short ones get empty cells.
Table table_read(const char *path);
void table_free(Table *table);

// Row -1 is the header.
const char *table_cell(const Table *table, int row, int column);

// The column of that name, in any letter case if none has it exactly, or -1.
int table_find(const Table *table, const char *name);

// Likewise, but fails, listing the columns, if there is none.
int table_require(const Table *table, const char *name);

// Whether it has the columns by which orbits.tsv is known.
bool is_table_of_orbits(const Table *table);
