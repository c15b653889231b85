#include "common/setup/initial_state.h"

#include "common/grid/split.h"
#include "common/grid/step.h"
#include "common/setup/beam.h"
#include "common/setup/envelope_pulse.h"
#include "common/setup/laser.h"
#include "common/solver/plasma_formulas.h"
#include "common/solver/taylor.h"
#include "common/stages/window.h"

void setup_check(const Deck *deck)
{
    Grid grid = grid_create(deck);
    require_ranks_fit(deck, &grid);
    require_short_step(deck, &grid);
    if (deck_envelope(deck))
        envelope_taylor(deck, &grid, 0);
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
    for (int s = 0; s < deck->species_count; s++)
        if (deck->species[s].beam)
            add_beam(state, s);
    state_share_halos(state, HALO);
    return state;
}
