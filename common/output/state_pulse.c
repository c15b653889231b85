#include "common/output/state_pulse.h"

#include "common/base/fail.h"
#include "common/handover/state_image.h"
#include "common/output/state_file.h"

PulseImage read_state_image(const char *path)
{
    State *state = state_load(path);
    const Deck *deck = state->deck;
    LightKind kind = deck_envelope(deck) ? IN_ENVELOPE : IN_FIELDS;
    if (deck->laser_count == 0)
        fail(STATUS_BAD_INPUT, "%s holds no light: its deck has no laser", path);
    if (deck_envelope(deck) && first_field_laser(deck))
        fail(STATUS_BAD_INPUT, "%s has pulses of two models, and a laser's file must have one", path);
    if (has_backward_pulse(deck, kind))
        fail(STATUS_BAD_INPUT, "%s has a pulse that travels towards -z; a file must hold a forward pulse",
             path);
    state_exchange_guard_cells(state, GUARD_CELLS);
    Simulation *run = simulation_create(state), *lab = in_laboratory(run, path);
    PulseImage image = state_image(lab, kind);
    if (lab != run)
        simulation_free(lab);
    simulation_free(run);
    return image;
}
