#include "common/run/schedule.h"

#include <math.h>

#include "kernels/comm/comm.h"

// Until a checkpoint has been timed: a busy cluster file system.
static const double GUESSED_SECONDS_PER_BYTE = 1 / 50e6;

// A job's clock starts before ours does, and the process has to exit.
static const double SPARE_FRACTION = 0.02, MOST_SPARE_SECONDS = 30;

static const double SAFETY_FACTOR = 2, FORGETTING_PER_STEP = 0.99;

Schedule schedule_begin(double begun, double walltime, double now)
{
    double spare = fmin(SPARE_FRACTION * walltime, MOST_SPARE_SECONDS);
    return (Schedule){.deadline = walltime > 0 ? begun + walltime - spare : INFINITY, .checkpointed = now};
}

void schedule_note_step(Schedule *schedule, double seconds)
{
    schedule->step_seconds = fmax(seconds, FORGETTING_PER_STEP * schedule->step_seconds);
}

void schedule_note_checkpoint(Schedule *schedule, double bytes, double begun, double now)
{
    schedule->seconds_per_byte = fmax(schedule->seconds_per_byte, (now - begun) / bytes);
    schedule->checkpointed = now;
}

bool schedule_wants_checkpoint(const Schedule *schedule, const State *state, double now)
{
    const RunSettings *run = &state->deck->run;
    return (run->checkpoint_steps > 0 && state->clock.step % run->checkpoint_steps == 0) ||
           (run->checkpoint_seconds > 0 && now - schedule->checkpointed >= run->checkpoint_seconds);
}

bool schedule_is_out_of_time(const Schedule *schedule, double bytes, double now)
{
    double rate = schedule->seconds_per_byte > 0 ? schedule->seconds_per_byte : GUESSED_SECONDS_PER_BYTE;
    double output_and_checkpoint = 2 * bytes * rate;
    return now + SAFETY_FACTOR * (schedule->step_seconds + output_and_checkpoint) >= schedule->deadline;
}

double state_bytes(State *state)
{
    Quantity quantities[QUANTITY_COUNT];
    int count = state_quantities(state, quantities);
    double numbers = 0;
    for (int q = 0; q < count; q++) {
        const FieldArray *array = quantities[q].array;
        numbers += (double)array->slots * array->rows * state->grid.all_columns;
    }
    uint64_t bytes = 0;
    for (int s = 0; s < state->deck->species_count; s++)
        bytes += tiles_particle_count(&state->species[s].tiles) * particle_bytes(state_attributes(state, s));
    comm_sum(&bytes, 1);
    return numbers * sizeof(real) + (double)bytes;
}
