// Where a run's time went. Set-up is no part of it.
#pragma once

#include <stdio.h>

#include "common/state/state.h"
#include "kernels/comm/comm.h"

typedef struct {
    int64_t steps;
    double cells;
    bool on_device;
    double particle_steps; // the number of particles, summed over the steps
    double stage_seconds[STAGE_COUNT];
    double output_seconds;            // recorders and checkpoints
    int resplits;                     // changes of the split between ranks
    int fewest_columns, most_columns; // of a rank, at the end
    // After timing_end(), the largest of any rank:
    double peak_mib;
    Traffic traffic; // in the steps, without their output
} Timing;

Timing timing_begin(const State *state);
void timing_count_step(Timing *timing, const State *state);
// It counts as a part of the last stage.
void timing_add_balancing(Timing *timing, double seconds);

void timing_end(Timing *timing, const State *state);

// A table for people. It needs at least one step.
void timing_print(FILE *stream, const Timing *timing);

// name<TAB>value lines for programs.
void timing_write(const char *path, const Timing *timing);
