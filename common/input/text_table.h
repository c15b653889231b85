// The lines, cells and numbers of a table, as spreadsheets and other codes save them.
#pragma once

#include <stdbool.h>

#define DIGITS "0123456789"

enum { MAX_TEXT_TABLE_BYTES = 1 << 26, MAX_TABLE_VALUES = 1 << 20, MAX_TABLE_COLUMNS = 4096 };

// The file as UTF-8. The caller frees it.
char *text_table_read(const char *path);

typedef struct {
    char *text; // holds the cells
    char *cells[MAX_TABLE_COLUMNS];
    int count; // up to the last that is not empty; -1 if there are too many
} Row;

// Splits a line, without its quotes and typeset symbols. A space stands for any run of blanks.
// `row` starts zeroed, and may be used again.
void row_split(Row *row, const char *line, char separator);
void row_free(Row *row);

// The line up to a note such as "# the peak". The caller frees it.
char *without_note(const char *line);

// Splits that, unless it has fewer than `least` cells: then the # belongs to a cell, as in "Shot #".
void row_split_before_note(Row *row, const char *line, char separator, int least);

// With a decimal point or comma, and e or Fortran's d. NaN unless the whole cell is one number.
double cell_number(const char *cell);

// Whether its one point or comma could as well separate thousands, as in 1,500.
bool may_be_thousands(const char *cell);

// After # or %, unless that begins a spreadsheet's error.
bool is_comment(const char *line);

// The separator under which a line is a row of two or more numbers, or 0.
char separator_of(const char *line);
