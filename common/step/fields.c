#include "common/step/fields.h"

#include <inttypes.h>

#include "common/base/fail.h"
#include "common/state/split.h"
#include "common/step/correct.h"
#include "common/step/wall_plasma.h"
#include "common/step/window.h"
#include "kernels/device.h"

static Current current_of_step(Simulation *sim)
{
    State *state = sim->state;
    Solver *solver = sim->solver;
    if (state->deck->species_count == 0)
        return (Current){0};
    if (!solver->particles.sloped_current)
        return (Current){state_field(state, Q_JR), .kick = state->deck->solver.current == CURRENT_MIDPOINT};
    filter_deposit(state, &solver->axial.slope_jz, false, state_field(state, Q_JZ_FLUX), &solver->jz_slope);
    return (Current){state_field(state, Q_JR), .jz_slope = &solver->jz_slope};
}

static void advance_and_damp(void *context)
{
    Simulation *sim = context;
    State *state = sim->state;
    Solver *solver = sim->solver;
    EMFields em = state_em_fields(state);
    maxwell_advance(&solver->maxwell, &em, current_of_step(sim), solver->work);
    for (int c = 0; c < FIELD_COUNT; c++) {
        const real *damping = solver->end_damping[YEE_GRID[c].staggered_z];
        damp_layers(&state->grid, &em.field[c], damping);
        damp_layers(&state->grid, &em.wall[c], damping);
    }
    settle_wall_plasma(sim);
}

void advance_fields(Simulation *sim)
{
    State *state = sim->state;
    launch_graph(state->grid.device, advance_and_damp, sim);
    clock_tick(&state->clock);
    // H carries a bad value to every component within a step.
    if (!field_is_finite(state_field(state, Q_EZ)))
        fail(STATUS_RUN_FAILED, "the fields are not finite after step %" PRId64, state->clock.step);
    shift_window(sim);
    state_exchange_guard_cells(state, GUARD_CELLS);
}
