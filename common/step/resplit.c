#include "common/step/resplit.h"

#include <stdlib.h>
#include <string.h>

#include "common/state/split.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/particles/particle_exchange.h"

// The arrays are to hold the columns from `begin` to `end`, counted from their present first.
static void move_columns(FieldArray *array, int begin, int end)
{
    const int cuts[] = {0, smaller(larger(begin, 0), array->columns), smaller(larger(end, 0), array->columns),
                        array->columns};
    size_t column_bytes = packed_count(array, 1) * sizeof(real);
    MessageBuffer parts[3] = {0}; // for the rank behind, this one, and the one ahead
    for (int n = 0; n < 3; n++)
        field_pack(array, cuts[n], cuts[n + 1] - cuts[n],
                   message_extend(&parts[n], (size_t)(cuts[n + 1] - cuts[n]) * column_bytes));
    MessageBuffer crossing[SIDES] = {parts[0], parts[2]};
    comm_swap(false, crossing);
    parts[0] = crossing[BEHIND];
    parts[2] = crossing[AHEAD];
    field_free(array);
    *array = field_create_on(array->device, array->slots, array->rows, end - begin);
    for (int n = 0, first = 0; n < 3; n++) {
        int count = column_bytes ? (int)(parts[n].size / column_bytes) : 0;
        field_unpack(array, first, count, parts[n].bytes);
        free(parts[n].bytes);
        first += count;
    }
}

// No border may pass the old place of the next, so that all goes to a neighbour.
static void move_borders(State *state, const int *edges)
{
    Grid *grid = &state->grid;
    for (QuantityId id = 0; id < QUANTITY_COUNT; id++)
        if (state_field(state, id))
            move_columns(state_field(state, id), edges[comm_rank()] - grid->first_column,
                         edges[comm_rank() + 1] - grid->first_column);
    grid_take_share(grid, edges);
    for (int s = 0; s < state->deck->species_count; s++)
        exchange_particles(&state->species[s].tiles, state_strips(state, comm_rank()), false);
}

void state_resplit(Simulation *sim, const int *edges)
{
    State *state = sim->state;
    int *nearer = memcpy(allocate(1, edges_bytes()), edges, edges_bytes());
    while (memcmp(state->grid.edges, edges, edges_bytes()) != 0) {
        const int *now = state->grid.edges;
        for (int rank = 1; rank < comm_size(); rank++)
            nearer[rank] = smaller(larger(edges[rank], now[rank - 1]), now[rank + 1]);
        move_borders(state, nearer);
    }
    free(nearer);
    simulation_rebuild_solver(sim);
    state_exchange_guard_cells(state, GUARD_CELLS);
}
