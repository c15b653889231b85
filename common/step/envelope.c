#include "common/step/envelope.h"

#include <inttypes.h>

#include "common/base/fail.h"
#include "common/state/split.h"
#include "common/step/carrier.h"
#include "common/step/wall_plasma.h"
#include "kernels/device.h"

// The paper's scheme takes it as deposited.
static const FieldArray *felt_susceptibility(Simulation *sim)
{
    State *state = sim->state;
    Solver *solver = sim->solver;
    const SolverSettings *settings = &state->deck->solver;
    if (!settings->compensate || settings->current == CURRENT_MIDPOINT || state->deck->species_count == 0)
        return state_field(state, Q_SUSCEPTIBILITY);
    exchange_guard_cells(state_field(state, Q_SUSCEPTIBILITY), state->grid.periodic);
    apply_along_z(&solver->axial.susceptibility, state_field(state, Q_SUSCEPTIBILITY), &solver->phi_work[0]);
    return &solver->phi_work[0];
}

static void advance_and_damp(void *context)
{
    Simulation *sim = context;
    State *state = sim->state;
    Solver *solver = sim->solver;
    EnvelopeFields pulse = state_envelope_fields(state);
    envelope_advance(&solver->envelope, &pulse, felt_susceptibility(sim), solver->envelope_work);
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        damp_layers(&state->grid, &pulse.part[p], solver->end_damping[0]);
    for (int w = 0; w < ENVELOPE_WALL_COUNT; w++)
        damp_layers(&state->grid, &pulse.wall[w], solver->end_damping[0]);
}

void advance_envelope(Simulation *sim)
{
    State *state = sim->state;
    if (!sim->solver->laser)
        return;
    follow_carrier(sim);
    continue_susceptibility(sim, state_field(state, Q_SUSCEPTIBILITY));
    launch_graph(state->grid.device, advance_and_damp, sim);
    if (!field_is_finite(state_field(state, Q_ENVELOPE)))
        fail(STATUS_RUN_FAILED, "the laser's envelope is not finite after step %" PRId64,
             state->clock.step + 1);
}
