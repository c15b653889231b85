#include "common/step/graph.h"

#include "kernels/comm/comm.h"

void launch_graph(Simulation *sim, GraphId id, Routine *routine)
{
    const State *state = sim->state;
    const Device *device = state->grid.device;
    GraphArguments arguments = {sim->solver, &state->grid,
                                .carrier = sim->solver->laser ? state_carrier(state) : 0};
    memcpy(arguments.arrays, state->arrays, sizeof arguments.arrays);
    if (device && !comm_is_split()) // a recording cannot wait for other ranks
        device->launch_graph(&sim->solver->graphs[id], routine, &arguments, sizeof arguments);
    else
        routine(&arguments);
}
