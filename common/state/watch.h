// What a run has noticed about itself: see diagnostics/watch.h. No stage depends on it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    ALARM_SPECTRUM_Z,
    ALARM_SPECTRUM_R,
    ALARM_ENERGY,
    ALARM_PULSE_AT_WALL,
    ALARM_PULSE_AT_BACK,
    ALARM_PULSE_AT_FRONT,
    ALARM_WAKE_AT_WALL,
    ALARM_SPARSE_BEAM,
    ALARM_SPARSE_BUNCH,
    ALARM_RIPPLES,
    ALARM_COUNT
} AlarmKind;

typedef struct {
    bool raised;
    int64_t step;   // at which it first was
    double reading; // at that step
} Alarm;

typedef struct {
    Alarm alarms[ALARM_COUNT];
    // The most energy that the grid can hold by right: the least that it has held, and what has come in
    // since. It is infinite while that is unknown.
    double energy_allowed;
    double energy_scale; // the most that it has held by right
} Watch;

// As in the state file and the manual, such as "pulse_at_wall".
const char *alarm_name(AlarmKind kind);
