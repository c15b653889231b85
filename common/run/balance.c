#include "common/run/balance.h"

#include <math.h>
#include <stdlib.h>

#include "common/state/split.h"
#include "common/step/resplit.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/particles/particle_exchange.h"

// Of the slowest rank's time. A move costs about as much as a step.
static const double LEAST_GAIN = 0.04;

static void add_particles(const State *state, const Tiles *tiles, double particle_cost, double *costs)
{
    const Grid *grid = &state->grid;
    uint64_t *counts = global_tile_counts(tiles);
    int first = (int)(tiles->first * TILE_COLUMNS - state_first_cell(state)) + grid->first_column;
    for (int t = 0; t < tiles->along * tiles->across; t++)
        for (int i = 0; i < TILE_COLUMNS && counts[t] > 0; i++)
            costs[smaller(first + t / tiles->across * TILE_COLUMNS + i, grid->all_columns - 1)] +=
                particle_cost * (double)counts[t] / TILE_COLUMNS;
    free(counts);
}

static double slowest(const int *edges, const double *costs)
{
    double most = 0;
    for (int rank = 0; rank < comm_size(); rank++) {
        double sum = 0;
        for (int i = edges[rank]; i < edges[rank + 1]; i++)
            sum += costs[i];
        most = fmax(most, sum);
    }
    return most;
}

bool balance_ranks(Simulation *sim, StepCost cost)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    if (!comm_is_split() || !at_whole_step(&state->clock))
        return false;
    double *costs = allocate((size_t)grid->all_columns, sizeof *costs);
    for (int i = 0; i < grid->all_columns; i++)
        costs[i] = cost.column;
    for (int s = 0; s < state->deck->species_count; s++)
        add_particles(state, &state->species[s].tiles, cost.particle, costs);
    int *edges = split_by_cost(grid, costs);
    comm_broadcast(0, edges, edges_bytes()); // another kind of processor may round otherwise
    bool worth_it = comm_from_root(slowest(edges, costs) < (1 - LEAST_GAIN) * slowest(grid->edges, costs));
    if (worth_it)
        state_resplit(sim, edges);
    free(edges);
    free(costs);
    return worth_it;
}
