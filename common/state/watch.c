#include "common/state/watch.h"

const char *alarm_name(AlarmKind kind)
{
    static const char *const NAMES[ALARM_COUNT] = {
        [ALARM_SPECTRUM_Z] = "spectrum_z",       [ALARM_SPECTRUM_R] = "spectrum_r",
        [ALARM_ENERGY] = "energy_growth",        [ALARM_PULSE_AT_WALL] = "pulse_at_wall",
        [ALARM_PULSE_AT_BACK] = "pulse_at_back", [ALARM_PULSE_AT_FRONT] = "pulse_at_front",
        [ALARM_WAKE_AT_WALL] = "wake_at_wall",   [ALARM_SPARSE_BEAM] = "sparse_beam",
        [ALARM_SPARSE_BUNCH] = "sparse_bunch",   [ALARM_RIPPLES] = "bubble_ripples"};
    return NAMES[kind];
}
