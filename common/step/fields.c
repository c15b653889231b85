#include "common/step/fields.h"

#include <inttypes.h>

#include "common/base/fail.h"
#include "common/state/split.h"
#include "common/step/correct.h"
#include "common/step/solver.h"
#include "common/step/wall_plasma.h"
#include "common/step/window.h"
#include "kernels/device.h"

static Current current_of_step(State *state)
{
    Solver *solver = state_solver(state);
    if (state->deck->species_count == 0)
        return (Current){0};
    if (!solver->particles.sloped_current)
        return (Current){state->current, .kick = state->deck->solver.current == CURRENT_MIDPOINT};
    filter_deposit(state, &solver->axial.slope_jz, false, &state->jz_flux, &solver->jz_slope);
    return (Current){state->current, .jz_slope = &solver->jz_slope};
}

static void advance_and_damp(void *context)
{
    State *state = context;
    Solver *solver = state_solver(state);
    EMFields em = state_em_fields(state);
    maxwell_advance(&solver->maxwell, &em, current_of_step(state), solver->work);
    for (int c = 0; c < FIELD_COUNT; c++) {
        const real *damping = solver->end_damping[YEE_GRID[c].staggered_z];
        damp_layers(&state->grid, &em.field[c], damping);
        damp_layers(&state->grid, &em.wall[c], damping);
    }
    settle_wall_plasma(state);
}

void advance_fields(State *state)
{
    launch_graph(state->grid.device, advance_and_damp, state);
    state->step++;
    // H carries a bad value to every component within a step.
    if (!field_is_finite(&state->fields[E_Z]))
        fail(STATUS_RUN_FAILED, "the fields are not finite after step %" PRId64, state->step);
    state->last_stage = STAGE_FIELDS;
    shift_window(state);
    state_exchange_guard_cells(state, GUARD_CELLS);
}
