#include "common/setup/initial_state.h"

#include "common/base/fail.h"
#include "common/setup/envelope.h"
#include "common/setup/laser.h"
#include "common/setup/plasma_formulas.h"
#include "common/setup/taylor.h"
#include "common/stages/window.h"

// A particle's path must stay within the next tile, and within the image of the box beyond the wall.
static void check_step_across_rows(const Deck *deck, const Grid *grid)
{
    int most = smaller(TILE_ROWS, grid->nr - 2);
    if (deck->species_count && grid_rows_per_step(grid) > most)
        fail(STATUS_BAD_INPUT,
             "%s: light crosses %.3g rows in a step, and at most %d are allowed: the limit is cfl = %.3g",
             deck_place(deck, "solver", "cfl"), grid->dt / grid->dr, most,
             0.995 * most * grid->dr / grid->dz);
}

void setup_check(const Deck *deck)
{
    Grid grid = grid_create(deck);
    check_step_across_rows(deck, &grid);
    if (deck_envelope(deck))
        envelope_taylor(deck, &grid);
    for (int m = grid.modes - 1; m >= 0; m--) // the highest mode has the lowest limit
        maxwell_taylor(deck, &grid, m);
    for (int s = 0; s < deck->species_count; s++)
        check_plasma(deck, &grid, &deck->species[s]);
    grid_free(&grid);
}

State *initial_state(Deck *deck)
{
    State *state = state_create(deck, 0, STAGE_FIELDS, 0);
    add_lasers(state);
    for (int s = 0; s < deck->species_count; s++)
        load_plasma(state, s);
    add_envelopes(state);
    return state;
}
