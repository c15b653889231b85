// Files of one folder that are numbered by step: STEM%08d.h5.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { NO_STEP = -1 };

typedef struct {
    char *folder; // it need not exist
    const char *stem;
    const char *ending; // NULL for ".h5"
} Series;

// The caller frees it.
char *series_path(const Series *series, int64_t step);

// Those that have a file: newest first, and ending with NO_STEP. The caller frees them.
int64_t *series_steps(const Series *series);

// The highest step up to `step` that has a file, or NO_STEP.
int64_t series_newest(const Series *series, int64_t step);

// Fails now if its files could not be written. Changes nothing.
void series_check_writable(const Series *series);

void series_remove_past(const Series *series, int64_t step);
void series_keep_newest(const Series *series, int count);

// These remove what a run that was killed while it wrote leaves behind.
void series_remove_temporaries(const Series *series);
void remove_temporaries_of(const char *folder, const char *name);
