#include "common/stages/envelope.h"

#include <inttypes.h>

#include "common/base/fail.h"
#include "common/grid/split.h"
#include "common/solver/solver.h"
#include "common/solver/wall_plasma.h"
#include "common/stages/carrier.h"
#include "kernels/device.h"

// The paper's scheme takes it as deposited.
static const Planes *felt_susceptibility(State *state)
{
    Solver *solver = state_solver(state);
    const SolverSettings *settings = &state->deck->solver;
    if (!settings->compensate || settings->current == CURRENT_MIDPOINT || state->deck->species_count == 0)
        return &state->susceptibility;
    planes_close_ends(&state->susceptibility, state->grid.periodic);
    apply_along_z(&solver->axial.susceptibility, &state->susceptibility, &solver->phi_work[0]);
    return &solver->phi_work[0];
}

static void advance_and_damp(void *context)
{
    State *state = context;
    Solver *solver = state_solver(state);
    Wave wave = state_wave(state);
    envelope_advance(&solver->envelope, &wave, felt_susceptibility(state), solver->wave_work);
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        damp_layers(&state->grid, &wave.part[p], solver->end_damping[0]);
    for (int w = 0; w < ENVELOPE_WALL_COUNT; w++)
        damp_layers(&state->grid, &wave.wall[w], solver->end_damping[0]);
}

void advance_envelope(State *state)
{
    if (!deck_envelope(state->deck))
        return;
    follow_carrier(state);
    continue_susceptibility(state, &state->susceptibility);
    repeat_on(state->grid.device, advance_and_damp, state);
    if (!planes_are_finite(&state->envelope[ENVELOPE_A]))
        fail(STATUS_RUN_FAILED, "the laser's envelope is not finite after step %" PRId64, state->step + 1);
}
