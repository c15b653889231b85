#include "common/step/window.h"

#include <stdlib.h>

#include "common/deck/frame.h"
#include "common/step/injector.h"
#include "common/step/species_view.h"
#include "kernels/comm/comm.h"
#include "kernels/deposit/particle_update.h"

Strips shift_window(Simulation *sim)
{
    State *state = sim->state;
    int64_t before = state_shift(state);
    const Strips owned_before = state_strips(state, comm_rank());
    state->clock.window_travel += window_over_light(state->deck) * state->deck->solver.cfl;
    int cells = (int)(state_shift(state) - before);
    if (cells) {
        state_exchange_guard_cells(state, abs(cells));
        Quantity quantities[QUANTITY_COUNT];
        for (int q = state_quantities(state, quantities) - 1; q >= 0; q--)
            field_shift(quantities[q].array, cells);
    }
    return owned_before;
}

// With no new plasma.
static ParticleUpdate plan_update(State *state, int s, Strips owned_before)
{
    return (ParticleUpdate){.tiles = &state->species[s].tiles,
                            .view = species_view(state, s),
                            .region = state_region(state),
                            .first_tile = state_first_tile(state),
                            .owned_before = owned_before,
                            .owned = state_strips(state, comm_rank()),
                            .background = state_field(state, Q_BACKGROUND),
                            .lost_weight = &state->species[s].lost_weight};
}

void update_particles(Simulation *sim, Strips owned_before)
{
    State *state = sim->state;
    Solver *solver = sim->solver;
    for (int s = 0; s < state->deck->species_count; s++) {
        PlasmaInjector *injector = solver->injectors[s];
        ParticleUpdate plan = plan_update(state, s, owned_before);
        if (!state->grid.periodic) {
            drift_lattice(injector, state);
            plan.loading = plan_loading(injector, state);
        }
        require_loaded(injector, update_and_exchange(&solver->particles, &plan, &solver->buffers));
    }
}

void load_plasma(Simulation *sim, int species)
{
    Solver *solver = sim->solver;
    ParticleUpdate plan = plan_update(sim->state, species, (Strips){0});
    plan.loading = plan_loading(solver->injectors[species], sim->state);
    require_loaded(solver->injectors[species],
                   load_on_background(&solver->particles, &plan, &solver->buffers));
}
