#include "common/step/step.h"

#include <omp.h>

#include "common/step/correct.h"
#include "common/step/envelope.h"
#include "common/step/fields.h"
#include "common/step/particles.h"
#include "kernels/device.h"

static void (*const STEP[STAGE_COUNT])(State *) = {
    [STAGE_PUSH] = push_particles,      [STAGE_DEPOSIT] = deposit_currents,
    [STAGE_CORRECT] = correct_currents, [STAGE_ENVELOPE] = advance_envelope,
    [STAGE_FIELDS] = advance_fields,
};

void run_stage(State *state)
{
    Stage stage = state_next_stage(state);
    STEP[stage](state);
    state->last_stage = stage;
}

// The host runs ahead of a device, so only the device can tell the times.
static void run_step_on(const Device *device, State *state, double seconds[STAGE_COUNT])
{
    _Static_assert(STAGE_COUNT < (int)DEVICE_MARKS, "each stage needs a mark at both ends");
    int first = (int)state_next_stage(state);
    device->mark(first);
    for (int stage = first; stage < STAGE_COUNT; stage++) {
        run_stage(state);
        device->mark(stage + 1);
    }
    for (int stage = first; stage < STAGE_COUNT; stage++)
        seconds[stage] += device->seconds_to_mark(stage + 1);
}

void run_step(State *state, double seconds[STAGE_COUNT])
{
    if (state->grid.device)
        return run_step_on(state->grid.device, state, seconds);
    do {
        double start = omp_get_wtime();
        if (state_next_stage(state) == STAGE_PUSH) {
            double pushing = push_and_deposit(state);
            state->last_stage = STAGE_DEPOSIT;
            seconds[STAGE_PUSH] += pushing;
            start += pushing;
        } else {
            run_stage(state);
        }
        seconds[state->last_stage] += omp_get_wtime() - start;
    } while (state->last_stage != STAGE_FIELDS);
}
