#include "common/step/simulation.h"

#include <stdlib.h>

#include "kernels/base/memory.h"

Simulation *simulation_create(State *state)
{
    Simulation *sim = allocate(1, sizeof *sim);
    *sim = (Simulation){.state = state, .solver = solver_create(state)};
    return sim;
}

void simulation_add_recorders(Simulation *sim, const RecorderKind *const *kinds)
{
    sim->recorders = recorders_of(sim->state->deck, kinds);
    FOR_EACH_RECORDER (recorder, &sim->recorders)
        if (recorder->on && recorder->kind->declare)
            recorder->kind->declare(recorder, sim->state);
}

void sample_recorders(Simulation *sim)
{
    FOR_EACH_RECORDER (recorder, &sim->recorders)
        if (recorder->on && recorder->kind->sample)
            recorder->kind->sample(recorder, sim);
}

void sample_moves(Simulation *sim)
{
    FOR_EACH_RECORDER (recorder, &sim->recorders)
        if (recorder->on && recorder->kind->sample_moves && sim->state->grid.beta > 0)
            recorder->kind->sample_moves(recorder, sim);
}

State *simulation_take_state(Simulation *sim)
{
    State *state = sim->state;
    solver_free(sim->solver);
    free(sim);
    return state;
}

void simulation_free(Simulation *sim)
{
    state_free(simulation_take_state(sim));
}

void simulation_rebuild_solver(Simulation *sim)
{
    solver_free(sim->solver);
    sim->solver = solver_create(sim->state);
}

void simulation_copy(Simulation *to, State *from)
{
    bool alike = same_split(to->state, from) && to->state->carrier_shift == from->carrier_shift;
    state_copy(to->state, from);
    if (!alike)
        simulation_rebuild_solver(to);
}
