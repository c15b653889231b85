// The measurements behind the alarms. Each is the same on any number of threads and ranks, and needs a state
// at a whole step. A reading of 0 means that there is nothing to judge.
#pragma once

#include "common/diagnostics/light.h"
#include "kernels/particles/box.h"

// Of each species, in the absorbing layers too.
typedef struct {
    ParticleTotals of[MAX_SPECIES];
} Census;

// The energy that has come from nothing, over the most that the grid has held by right. It brings the watch's
// account up to date. `envelope` is NULL if the deck has none.
double read_energy_gain(Simulation *sim, const Census *census, const Light *envelope, Watch *watch);

// Sets the readings of the light's spectrum, and of its nearness to the wall and the ends.
void read_pulses(Simulation *sim, const Light *envelope, double readings[ALARM_COUNT]);

// The wake's focusing force beside the wall, over its peak.
double read_wake_at_wall(Simulation *sim, const Census *census);

static inline bool has_driver(const Deck *deck)
{
    return deck->laser_count + deck->beam_count > 0;
}

// The rows that count as beside the wall begin here: the outer tenth of the radius, and two at least.
static inline int first_row_by_wall(const Grid *grid)
{
    return smaller((int)grid_row_at(grid, 0.9 * grid->r_staggered[grid->nr - 1]), grid->nr - 2);
}
