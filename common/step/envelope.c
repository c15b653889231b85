#include "common/step/envelope.h"

#include <inttypes.h>

#include "common/base/fail.h"
#include "common/state/split.h"
#include "common/step/carrier.h"
#include "common/step/solver.h"
#include "common/step/wall_plasma.h"
#include "kernels/device.h"

// The paper's scheme takes it as deposited.
static const FieldArray *felt_susceptibility(State *state)
{
    Solver *solver = state_solver(state);
    const SolverSettings *settings = &state->deck->solver;
    if (!settings->compensate || settings->current == CURRENT_MIDPOINT || state->deck->species_count == 0)
        return &state->susceptibility;
    exchange_guard_cells(&state->susceptibility, state->grid.periodic);
    apply_along_z(&solver->axial.susceptibility, &state->susceptibility, &solver->phi_work[0]);
    return &solver->phi_work[0];
}

static void advance_and_damp(void *context)
{
    State *state = context;
    Solver *solver = state_solver(state);
    EnvelopeFields pulse = state_envelope_fields(state);
    envelope_advance(&solver->envelope, &pulse, felt_susceptibility(state), solver->envelope_work);
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        damp_layers(&state->grid, &pulse.part[p], solver->end_damping[0]);
    for (int w = 0; w < ENVELOPE_WALL_COUNT; w++)
        damp_layers(&state->grid, &pulse.wall[w], solver->end_damping[0]);
}

void advance_envelope(State *state)
{
    if (!deck_envelope(state->deck))
        return;
    follow_carrier(state);
    continue_susceptibility(state, &state->susceptibility);
    launch_graph(state->grid.device, advance_and_damp, state);
    if (!field_is_finite(&state->envelope[ENVELOPE_A]))
        fail(STATUS_RUN_FAILED, "the laser's envelope is not finite after step %" PRId64, state->step + 1);
}
