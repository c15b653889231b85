// An input is either the bytes of a file, or else the number of a small state followed by edits to it, which
// reach past the checksums. A state that is accepted must then survive its diagnostics and the rest of a
// step.
#include <stdlib.h>
#include <unistd.h>

#include "common/base/read_file.h"
#include "common/diagnostics/scalars.h"
#include "common/init/initial_state.h"
#include "common/output/state_file.h"
#include "common/step/step.h"
#include "common/step/taylor.h"
#include "tests/fuzz/edits.h"
#include "tests/fuzz/trial.h"

enum { DECK_COUNT = 3, SMALL_STATES = DECK_COUNT * STAGE_COUNT, LARGEST_FILE = 1 << 20 };
enum { MOST_PARTS = 16, MOST_PER_CELL = 64 };

static const char PATH[] = "trial.h5";
static const char *const DECKS[DECK_COUNT] = {"open.ini", "periodic.ini", "envelope.ini"};

static struct {
    char *bytes;
    int64_t size;
} small[SMALL_STATES];

// The state after each stage of each deck in the present folder.
static void make_small_states(void)
{
    for (int d = 0; d < DECK_COUNT; d++) {
        Input input = input_open(DECKS[d], "a deck");
        Simulation *sim = simulation_create(initial_state(input_deck(&input, NULL, 0)));
        state_record_command(sim->state, 1, (char *[]){"fd-init"});
        for (int n = d * STAGE_COUNT; n < (d + 1) * STAGE_COUNT; n++) {
            run_stage(sim);
            state_save(sim->state, PATH);
            small[n].bytes = read_file(PATH, LARGEST_FILE, &small[n].size);
        }
        simulation_free(sim);
    }
}

static void write_file(const void *bytes, size_t size)
{
    unlink(PATH);
    FILE *file = fopen(PATH, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        abort();
}

// A valid deck can ask for a step that takes hours.
static bool is_quick(const State *state)
{
    const Deck *deck = state->deck;
    for (const SpeciesSettings *s = deck->species; s < deck->species + deck->species_count; s++)
        if (s->ppc_z * s->ppc_r * s->ppc_theta > MOST_PER_CELL)
            return false;
    return maxwell_taylor(deck, &state->grid, state->grid.modes - 1).parts <= MOST_PARTS &&
           (!deck_envelope(deck) ||
            envelope_taylor(deck, &state->grid, state->carrier_shift).parts <= MOST_PARTS);
}

static void load_and_step(const uint8_t *bytes, size_t size)
{
    // A step takes many times longer than a load, so only some inputs ask for it.
    bool steps = size > 0 && bytes[0] < 4 * SMALL_STATES;
    State *state = state_load(PATH);
    trial_begins_to_run();
    if (steps && is_quick(state)) {
        Scalar scalars[MAX_SCALARS];
        Simulation *sim = simulation_create(state);
        scalars_measure(sim, &(ParticleChoice){-1, state->deck->outputs[0].select}, scalars);
        run_step(sim, (double[STAGE_COUNT]){0});
        simulation_take_state(sim);
    }
    state_free(state);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (!small[0].bytes)
        make_small_states();
    if (size == 0 || hdf5_has_signature(bytes, size)) {
        write_file(bytes, size);
    } else {
        write_file(small[bytes[0] % SMALL_STATES].bytes, (size_t)small[bytes[0] % SMALL_STATES].size);
        edit_state_file(PATH, bytes + 1, size - 1);
    }
    run_trial(load_and_step, bytes, size, PATH);
    return 0;
}
