#include "common/step/envelope.h"

#include <inttypes.h>

#include "common/base/fail.h"
#include "common/state/split.h"
#include "common/step/antenna.h"
#include "common/step/carrier.h"
#include "common/step/graph.h"
#include "common/step/wall_plasma.h"

// The paper's scheme takes it as deposited.
static const FieldArray *felt_susceptibility(GraphArguments *given)
{
    Solver *solver = given->solver;
    const FieldArray *chi = &given->arrays[Q_SUSCEPTIBILITY];
    if (!solver->settings->compensate || solver->settings->current == CURRENT_MIDPOINT ||
        !given->solver->has_currents)
        return chi;
    exchange_guard_cells(chi, given->grid->periodic);
    apply_along_z(&solver->axial.susceptibility, chi, &solver->phi_work[0]);
    return &solver->phi_work[0];
}

static void advance_and_damp(void *arguments)
{
    GraphArguments *given = arguments;
    Solver *solver = given->solver;
    EnvelopeFields pulse = envelope_fields_in(given->arrays);
    envelope_advance(&solver->envelope, &pulse, felt_susceptibility(given), solver->envelope_work);
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        damp_layers(given->grid, &pulse.part[p], solver->end_damping[0]);
    for (int w = 0; w < ENVELOPE_WALL_COUNT; w++)
        damp_layers(given->grid, &pulse.wall[w], solver->end_damping[0]);
}

void advance_envelope(Simulation *sim)
{
    State *state = sim->state;
    if (!sim->solver->laser)
        return;
    follow_carrier(sim);
    continue_susceptibility(sim, state_field(state, Q_SUSCEPTIBILITY));
    launch_graph(sim, GRAPH_ENVELOPE, advance_and_damp);
    emit_envelopes(sim);
    if (!field_is_finite(state_field(state, Q_ENVELOPE)))
        fail(STATUS_RUN_FAILED, "the laser's envelope is not finite after step %" PRId64,
             state->clock.step + 1);
}
