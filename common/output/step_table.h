// A table with tabs that a run adds to: a header, and then rows that begin with their step.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>

typedef struct StepTable {
    const char *path;
    FILE *file;        // NULL on a rank that does not lead
    int64_t last_step; // of its rows; -1 with none
    off_t last_rows;   // where the rows of the last step began, when it was opened
} StepTable;

// Opens the table to add rows, and drops those past `step`, and any that a crash cut short.
StepTable step_table_open(const char *path, int64_t step);

// After the file has been replaced.
void step_table_reopen(StepTable *table);

// Fails with the cause in errno, unless `written`.
void step_table_check(const StepTable *table, bool written);

// Adds all the rows of a step, or fails and leaves none. If the table was opened with the first of them, as a
// kill can leave it, it gains the rest. If it has other rows of that step, they stay as they are.
void step_table_add(StepTable *table, int64_t step, const char *rows, size_t size);

// Hands the rows of `step` to the system.
void step_table_flush(StepTable *table, int64_t step);

// Both do nothing to a table that is not open. The first waits until the rows are on the disk.
void step_table_sync(StepTable *table);
void step_table_close(StepTable *table);

// A power cut can leave NULs in place of the last rows.
bool is_whole_line(const char *line, ssize_t length);
