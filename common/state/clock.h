// Where a run is in time, and in its step.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum { STAGE_PUSH, STAGE_DEPOSIT, STAGE_CORRECT, STAGE_ENVELOPE, STAGE_FIELDS, STAGE_COUNT } Stage;

typedef struct {
    int64_t step; // whole steps done
    Stage stage;  // the one that comes next
    double dt;
    double beta; // of a boosted frame, whose time is t - beta z
    // Where this grid and this dt began. A boosted run begins before 0.
    int64_t first_step;
    double first_time;
    double window_travel; // in cells, since then; the grid has moved by state_shift() of them
} Clock;

// The time of the fields. Within a step, positions are one step ahead of it.
double clock_time(const Clock *clock);

// The laboratory's time at a place on the grid.
double lab_time(const Clock *clock, double z);

// Ends a step.
void clock_tick(Clock *clock);

bool at_whole_step(const Clock *clock);
bool has_raw_current(const Clock *clock);
bool current_is_ahead(const Clock *clock);  // it is the one that is about to drive the fields
bool envelope_is_ahead(const Clock *clock); // of E and B, by a step

// "push", "deposit", "correct", "envelope" or "fields".
const char *stage_name(Stage stage);
const char *last_stage_name(const Clock *clock);

// Sets the stage that follows the one of that name. False if there is none.
bool clock_follow_stage(Clock *clock, const char *name);
