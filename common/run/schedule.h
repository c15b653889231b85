// When a checkpoint is due, and when the wall time calls for the last one. Times are omp_get_wtime()'s.
#pragma once

#include "common/state/state.h"

typedef struct {
    double deadline;         // infinite with no wall time
    double checkpointed;     // when the last checkpoint was finished, or the steps began
    double step_seconds;     // of the slowest recent step
    double seconds_per_byte; // of the state, in the slowest write so far; 0 before the first
} Schedule;

// `walltime` counts from `begun`, and is 0 for none.
Schedule schedule_begin(double begun, double walltime, double now);

void schedule_note_step(Schedule *schedule, double seconds);
void schedule_note_checkpoint(Schedule *schedule, double bytes, double begun, double now);

bool schedule_wants_checkpoint(const Schedule *schedule, const State *state, double now);

// Whether one more step, with output and a checkpoint after it, might end too late.
bool schedule_is_out_of_time(const Schedule *schedule, double bytes, double now);

// The size of the state's numbers, before compression.
double state_bytes(State *state);
