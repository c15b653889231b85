#include "common/state/split.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/deck/source.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

_Static_assert((int)COLUMN_BLOCK >= (int)GUARD_CELLS, "guard cells must come from one neighbour");

static int most_ranks(const Grid *grid)
{
    return larger(1, grid->all_columns / COLUMN_BLOCK);
}

void require_ranks_fit(const Deck *deck, const Grid *grid)
{
    if (comm_size() <= most_ranks(grid))
        return;
    fail_set_handler(NULL); // no checkpoint is at fault
    fail(STATUS_BAD_INPUT,
         "%s: %d ranks are too many for this box: at most %d fit, as each needs %d of its %d columns%s",
         deck_place(deck, "grid", "nz"), comm_size(), most_ranks(grid), COLUMN_BLOCK, grid->all_columns,
         grid->z_layer ? ", with the absorbing layers" : "");
}

size_t edges_bytes(void)
{
    return ((size_t)comm_size() + 1) * sizeof(int);
}

int *split_by_cost(const Grid *grid, const double *cost)
{
    int ranks = comm_size(), *edges = allocate(1, edges_bytes());
    double *before = allocate((size_t)grid->all_columns + 1, sizeof *before);
    for (int i = 0; i < grid->all_columns; i++)
        before[i + 1] = before[i] + (cost ? cost[i] : 1);
    for (int rank = 1; rank < ranks; rank++) {
        double wanted = before[grid->all_columns] * rank / ranks;
        int edge = edges[rank - 1] + COLUMN_BLOCK, last = (most_ranks(grid) - ranks + rank) * COLUMN_BLOCK;
        while (edge < last && fabs(before[edge + COLUMN_BLOCK] - wanted) < fabs(before[edge] - wanted))
            edge += COLUMN_BLOCK;
        edges[rank] = edge;
    }
    edges[ranks] = grid->all_columns;
    free(before);
    return edges;
}

void grid_take_share(Grid *grid, const int *edges)
{
    grid->edges = memcpy(reallocate(grid->edges, 1, edges_bytes()), edges, edges_bytes());
    grid->first_column = edges[comm_rank()];
    grid->columns = edges[comm_rank() + 1] - grid->first_column;
}

FieldArray global_rows(const Grid *grid, const FieldArray *array, int rows)
{
    FieldArray own = field_slot(array, 0), whole = field_create(1, rows, grid->all_columns);
    own.rows = rows;
    for (int rank = 0; rank < comm_size(); rank++) {
        int first = grid->edges[rank], count = grid->edges[rank + 1] - first;
        real *packed = allocate_untouched(packed_count(&whole, count), sizeof *packed);
        if (rank == comm_rank())
            field_pack(&own, 0, count, packed);
        comm_broadcast(rank, packed, packed_count(&whole, count) * sizeof *packed);
        field_unpack(&whole, first, count, packed);
        free(packed);
    }
    return whole;
}

// How many of this rank's columns lie before one of the whole grid.
static int own_before(const Grid *grid, int column)
{
    return smaller(larger(0, column - grid->first_column), grid->columns);
}

RowSums *global_row_sums(const Grid *grid, const FieldArray *array, int begin, int end)
{
    int first = own_before(grid, begin);
    size_t count = (size_t)array->slots * (size_t)grid->nr;
    RowSums *sums = allocate(count, sizeof *sums);
    comm_take_turn(sums, count * sizeof *sums);
    add_row_sums(array, (Area){grid->nr, first, own_before(grid, end) - first},
                 grid->first_column + first - begin, sums);
    comm_pass_turn(sums, count * sizeof *sums);
    return sums;
}

RowSums *global_box_sums(const Grid *grid, const FieldArray *array, int margin)
{
    return global_row_sums(grid, array, grid->z_layer + margin, grid->z_layer + grid->nz - margin);
}

void damp_layers(const Grid *grid, FieldArray *array, const real *factor)
{
    field_damp_ends(array, factor, own_before(grid, grid->z_layer),
                    grid->columns - own_before(grid, grid->z_layer + grid->nz));
}
