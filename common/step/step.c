#include "common/step/step.h"

#include <omp.h>

#include "common/step/correct.h"
#include "common/step/envelope.h"
#include "common/step/fields.h"
#include "common/step/particles.h"
#include "kernels/base/device.h"

static void (*const STEP[STAGE_COUNT])(Simulation *) = {
    [STAGE_PUSH] = push_particles,      [STAGE_DEPOSIT] = deposit_currents,
    [STAGE_CORRECT] = correct_currents, [STAGE_ENVELOPE] = advance_envelope,
    [STAGE_FIELDS] = advance_fields,
};

void run_stage(Simulation *sim)
{
    Stage stage = sim->state->clock.stage;
    STEP[stage](sim);
    sim->state->clock.stage = (stage + 1) % STAGE_COUNT;
}

// The host runs ahead of a device, so only the device can tell the times.
static void run_step_on(const Device *device, Simulation *sim, double seconds[STAGE_COUNT])
{
    _Static_assert(STAGE_COUNT < (int)DEVICE_MARKS, "each stage needs a mark at both ends");
    int first = (int)sim->state->clock.stage;
    device->mark(first);
    for (int stage = first; stage < STAGE_COUNT; stage++) {
        run_stage(sim);
        device->mark(stage + 1);
    }
    for (int stage = first; stage < STAGE_COUNT; stage++)
        seconds[stage] += device->seconds_to_mark(stage + 1);
}

void run_step(Simulation *sim, double seconds[STAGE_COUNT])
{
    State *state = sim->state;
    if (state->grid.device)
        return run_step_on(state->grid.device, sim, seconds);
    do {
        Stage stage = state->clock.stage;
        double start = omp_get_wtime();
        if (stage == STAGE_PUSH && state->grid.beta == 0) { // a boosted run looks at the moves in between
            double pushing = push_and_deposit(sim);
            stage = STAGE_DEPOSIT;
            state->clock.stage = STAGE_CORRECT;
            seconds[STAGE_PUSH] += pushing;
            start += pushing;
        } else {
            run_stage(sim);
        }
        seconds[stage] += omp_get_wtime() - start;
    } while (!at_whole_step(&state->clock));
}
