#include "common/init/initial_state.h"

#include "common/deck/frame.h"
#include "common/deck/parse.h"
#include "common/init/beam.h"
#include "common/init/emitted_pulse.h"
#include "common/init/envelope_pulse.h"
#include "common/init/laser.h"
#include "common/state/split.h"
#include "common/step/plasma_formulas.h"
#include "common/step/taylor.h"
#include "common/step/window.h"

void setup_check(const Deck *deck)
{
    Grid grid = grid_create(deck);
    require_ranks_fit(deck, &grid);
    if (deck_envelope(deck))
        envelope_taylor(deck, &grid, 0);
    for (int m = grid.modes - 1; m >= 0; m--) // the highest mode has the lowest limit
        maxwell_taylor(deck, &grid, m);
    grid_free(&grid);

    Deck *lab = deck_in_frame(deck, 1);
    grid = grid_create(lab);
    for (int s = 0; s < lab->species_count; s++)
        check_plasma(lab, &grid, &lab->species[s]);
    grid_free(&grid);
    deck_free(lab);
}

State *initial_state(Deck *deck)
{
    State *state = state_create(deck, first_clock(deck));
    prepare_antennas(state);
    Simulation *sim = simulation_create(state);
    add_lasers(sim);
    for (int s = 0; s < deck->species_count; s++)
        load_plasma(sim, s);
    add_envelopes(sim);
    for (int s = 0; s < deck->species_count; s++)
        if (deck->species[s].beam)
            add_beam(sim, s);
    state_exchange_guard_cells(sim->state, GUARD_CELLS);
    return simulation_take_state(sim);
}
