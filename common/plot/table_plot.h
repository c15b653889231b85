// Columns of a table against one of them: a run's history, or the summary of a scan.
#pragma once

#include <stdbool.h>

typedef struct {
    const char *x;     // NULL for `time`, or else the first column
    const char *y;     // names joined by commas; each gets a panel
    const char *group; // likewise, or NULL; each combination of their cells gets a curve
    bool logarithmic;
} TableRequest;

void table_plot(const char *input, const TableRequest *request, const char *path);
