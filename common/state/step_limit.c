#include "common/state/step_limit.h"

#include "common/base/fail.h"
#include "common/deck/source.h"
#include "kernels/particles/tiles.h"

void require_short_step(const Deck *deck, const Grid *grid)
{
    int most = smaller(TILE_ROWS, grid->nr - 2);
    if (deck->species_count && grid->beta > 0 && grid_rows_per_step(grid) > most)
        fail(STATUS_BAD_INPUT,
             "%s: light crosses %.3g rows in a step, and at most %d are allowed: the limit is boost = %.3g",
             deck_place(deck, "solver", "boost"), grid->gamma * grid->dt / grid->dr, most,
             0.995 * most * grid->dr / grid->dt);
    if (deck->species_count && grid_rows_per_step(grid) > most)
        fail(STATUS_BAD_INPUT,
             "%s: light crosses %.3g rows in a step, and at most %d are allowed: the limit is cfl = %.3g",
             deck_place(deck, "solver", "cfl"), grid->dt / grid->dr, most,
             0.995 * most * grid->dr / grid->dz);
}
