#include "common/step/fields.h"

#include <inttypes.h>

#include "common/base/fail.h"
#include "common/state/split.h"
#include "common/step/antenna.h"
#include "common/step/correct.h"
#include "common/step/graph.h"
#include "common/step/wall_plasma.h"
#include "common/step/window.h"

static Current current_of_step(GraphArguments *given)
{
    Solver *solver = given->solver;
    if (!solver->has_currents)
        return (Current){0};
    if (!solver->particles.sloped_current)
        return (Current){&given->arrays[Q_JR], .kick = solver->settings->current == CURRENT_MIDPOINT};
    filter_deposit(solver, &solver->axial.slope_jz, false, &given->arrays[Q_JZ_FLUX], &solver->jz_slope);
    return (Current){&given->arrays[Q_JR], .jz_slope = &solver->jz_slope};
}

static void advance_and_damp(void *arguments)
{
    GraphArguments *given = arguments;
    Solver *solver = given->solver;
    EMFields em = em_fields_in(given->arrays);
    maxwell_advance(&solver->maxwell, &em, current_of_step(given), solver->work);
    for (int c = 0; c < FIELD_COUNT; c++) {
        const real *damping = solver->end_damping[YEE_GRID[c].staggered_z];
        damp_layers(given->grid, &em.field[c], damping);
        damp_layers(given->grid, &em.wall[c], damping);
    }
    settle_wall_plasma(given);
}

static void solve_maxwell(Simulation *sim)
{
    launch_graph(sim, GRAPH_MAXWELL, advance_and_damp);
    // H carries a bad value to every component within a step.
    if (!field_is_finite(state_field(sim->state, Q_EZ)))
        fail(STATUS_RUN_FAILED, "the fields are not finite after step %" PRId64, sim->state->clock.step + 1);
}

void advance_fields(Simulation *sim)
{
    solve_maxwell(sim);
    settle_antennas(sim);
    clock_tick(&sim->state->clock);
    const Strips owned_before = shift_window(sim);
    update_particles(sim, owned_before); // sort, drop, exchange, inject
    state_exchange_guard_cells(sim->state, GUARD_CELLS);
    sample_recorders(sim);
}
