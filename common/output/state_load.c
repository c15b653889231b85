#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/hdf5_read.h"
#include "common/base/text.h"
#include "common/deck/files.h"
#include "common/deck/frame.h"
#include "common/deck/parse.h"
#include "common/input/openpmd_file.h"
#include "common/output/packed.h"
#include "common/output/state_file.h"
#include "common/output/state_format.h"
#include "common/output/texts.h"
#include "common/step/envelope_operator.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

enum { WORD_LENGTH = 32 };

// No run gets this far, and below it every count of steps or cells is exact in a double.
#define FARTHEST 0x1p44

static void check_format(Hdf5Node root)
{
    char format[WORD_LENGTH] = "";
    if (hdf5_has_attribute(root, "format"))
        hdf5_get_text(root, "format", format, sizeof format);
    if (strcmp(format, FORMAT_NAME) != 0)
        hdf5_refuse(root, NULL, "this is %s, not a state file",
                    hdf5_has_attribute(root, "openPMD") ? "an openPMD dump" : "some other HDF5 file");
    int64_t version = hdf5_get_integer(root, "format_version", 1, INT64_MAX);
    if (version > FORMAT_VERSION)
        hdf5_refuse(root, NULL, "its format, %" PRId64 ", needs a newer fdetd: this one reads up to %d",
                    version, FORMAT_VERSION);
}

static hid_t read_float_type(Hdf5Node root)
{
    int64_t bits = hdf5_get_integer(root, "float_bits", 32, 64);
    if (bits % 32 != 0)
        hdf5_refuse(root, NULL, "the attribute float_bits must be 32 or 64");
    return bits == 64 ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT;
}

static Clock read_clock(Hdf5Node root)
{
    Clock clock = {.step = hdf5_get_integer(root, "step", 0, (int64_t)FARTHEST)};
    char name[WORD_LENGTH];
    hdf5_get_text(root, "last_stage", name, sizeof name);
    if (!clock_follow_stage(&clock, name))
        hdf5_refuse(root, NULL, "the attribute last_stage names no stage");
    clock.window_travel = hdf5_get_double(root, "window_travel", -FARTHEST, FARTHEST);
    if (hdf5_has_attribute(root, "first_step")) {
        clock.first_step = hdf5_get_integer(root, "first_step", 0, clock.step);
        clock.first_time = hdf5_get_double(root, "first_time", -FARTHEST, FARTHEST);
    }
    return clock;
}

static Digests read_digests(Hdf5Node root, int override_count)
{
    Digests digests = {.override_count = override_count};
    if (!hdf5_has(root, "deck/file_keys"))
        return digests;
    digests.keys = texts_read(root, "deck/file_keys", &digests.count);
    digests.texts = (char **)allocate((size_t)digests.count, sizeof(char *));
    for (int n = 0; n < digests.count; n++) {
        char *path = text_format("deck/files/%s", digests.keys[n]);
        digests.texts[n] = texts_read_one(root, path);
        free(path);
    }
    return digests;
}

static Deck *read_deck(Hdf5Node root, const char *file)
{
    char *name = texts_read_one(root, "deck/name"), *text = texts_read_one(root, "deck/text");
    int count = 0;
    char **overrides = texts_read(root, "deck/overrides", &count);
    DeckHolder holder = {file, count, .digests = read_digests(root, count)};
    if (hdf5_has_attribute(root, "boost"))
        holder.gamma = hdf5_get_double(root, "boost", LEAST_BOOST, key_find(SECTION_SOLVER, "boost")->max);
    if (hdf5_has_attribute(root, "boost_start"))
        holder.start = hdf5_get_double(root, "boost_start", 0, FARTHEST);
    Deck *deck = deck_parse_stored(holder, name, text, (int64_t)strlen(text), overrides, count);
    digests_free(&holder.digests);
    texts_free(overrides, count);
    free(text);
    free(name);
    return deck;
}

// The deck sets how much memory the state takes, so first see that the file bears it out.
static void check_grid_size(Hdf5Node root, const Deck *deck, hid_t float_type)
{
    Grid grid = grid_create(deck);
    hsize_t shape[] = {(hsize_t)grid.slots, (hsize_t)grid.rows, (hsize_t)grid.columns};
    grid_free(&grid);
    packed_check(root, "fields/Er", float_type, 3, shape);
}

static void read_quantities(Hdf5Node root, State *state, hid_t float_type)
{
    Quantity quantities[QUANTITY_COUNT];
    int count = state_quantities(state, quantities);
    for (int q = 0; q < count; q++) {
        if (quantities[q].optional && !hdf5_has(root, quantities[q].name))
            continue;
        const FieldArray *array = quantities[q].array;
        hsize_t shape[] = {(hsize_t)array->slots, (hsize_t)array->rows, (hsize_t)state->grid.all_columns};
        packed_read(root, quantities[q].name, float_type, 3, shape, spans_of_field(&state->grid, array));
        if (!comm_is_split())
            exchange_guard_cells(array, state->grid.periodic);
    }
}

static void read_accumulators(Hdf5Node root, Accumulator **list)
{
    Hdf5Node group = hdf5_open_group(root, "accumulators");
    char *names = child_names(group), *rest = names;
    while (rest) {
        const char *name = strsep(&rest, " ");
        Hdf5Node dataset = hdf5_open_dataset(group, name);
        hsize_t count = 0;
        hdf5_get_shape(dataset, 1, &count);
        hdf5_release(dataset);
        packed_check(group, name, H5T_NATIVE_DOUBLE, 1, &count); // before memory is taken for it
        packed_read(group, name, H5T_NATIVE_DOUBLE, 1, &count,
                    spans_of_array(accumulator(list, name, count), count, sizeof(double)));
    }
    free(names);
    hdf5_release(group);
}

static double read_carrier_shift(Hdf5Node root, const Deck *deck)
{
    if (!hdf5_has_attribute(root, "carrier_shift"))
        return 0;
    CarrierRange range = carrier_range(deck);
    return hdf5_get_double(root, "carrier_shift", range.lowest, range.highest);
}

State *state_read(Input *input)
{
    Hdf5Node root = input_hdf5(input);
    check_format(root);
    hid_t float_type = read_float_type(root);
    const Clock clock = read_clock(root);
    Deck *deck = read_deck(root, input->name);
    check_grid_size(root, deck, float_type);

    State *state = state_create(deck, clock);
    state->carrier_shift = read_carrier_shift(root, deck);
    state->history = texts_read(root, "history", &state->history_count);
    watch_read(root, &state->watch);
    read_quantities(root, state, float_type);
    Hdf5Node all_species = hdf5_open_group(root, "species");
    for (int s = 0; s < deck->species_count; s++)
        species_read(all_species, state, s, float_type);
    hdf5_release(all_species);
    if (hdf5_has(root, "accumulators"))
        read_accumulators(root, &state->accumulators);
    pieces_read(root, &state->pieces);
    hdf5_close(root);
    return state;
}

State *state_load(const char *path)
{
    Input input = input_open(path, "a state file");
    return state_read(&input);
}
