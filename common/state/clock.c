#include "common/state/clock.h"

#include <string.h>

double clock_time(const Clock *clock)
{
    return clock->first_time + (double)(clock->step - clock->first_step) * clock->dt;
}

double lab_time(const Clock *clock, double z)
{
    return clock_time(clock) + clock->beta * z;
}

void clock_tick(Clock *clock)
{
    clock->step++;
    clock->stage = STAGE_PUSH;
}

bool at_whole_step(const Clock *clock)
{
    return clock->stage == STAGE_PUSH;
}

bool has_raw_current(const Clock *clock)
{
    return clock->stage > STAGE_DEPOSIT;
}

bool current_is_ahead(const Clock *clock)
{
    return clock->stage > STAGE_CORRECT;
}

bool envelope_is_ahead(const Clock *clock)
{
    return clock->stage > STAGE_ENVELOPE;
}

const char *stage_name(Stage stage)
{
    static const char *const NAMES[STAGE_COUNT] = {"push", "deposit", "correct", "envelope", "fields"};
    return NAMES[stage];
}

const char *last_stage_name(const Clock *clock)
{
    return stage_name((clock->stage + STAGE_COUNT - 1) % STAGE_COUNT);
}

bool clock_follow_stage(Clock *clock, const char *name)
{
    for (clock->stage = 0; clock->stage < STAGE_COUNT; clock->stage++)
        if (strcmp(name, last_stage_name(clock)) == 0)
            return true;
    return false;
}
