// The time step. The tools run one stage each; fd-run runs them all, with the same result in every bit.
#pragma once

#include "common/step/simulation.h"

// Runs the stage that comes next. Fails with STATUS_RUN_FAILED if a value stops being finite.
void run_stage(Simulation *sim);

// Runs to the end of the step, from any stage, and adds the time that each stage took to `seconds`.
void run_step(Simulation *sim, double seconds[STAGE_COUNT]);
