// Progress on standard error: a bar on a terminal, and a few plain lines elsewhere.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int64_t first, last;
    bool quiet, terminal;
    double begun, shown; // times
    int64_t shown_step;
    double step_seconds; // of late, as the cost of a step drifts with the number of particles
} Progress;

Progress progress_begin(int64_t first_step, int64_t last_step, bool quiet);
void progress_update(Progress *progress, int64_t step);
// Makes room for a message. The bar comes back by itself.
void progress_erase(const Progress *progress);
void progress_end(Progress *progress);
