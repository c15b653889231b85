#include <stdlib.h>
#include <unistd.h>

#include "common/base/read_file.h"
#include "common/base/text.h"
#include "common/deck/parse.h"
#include "common/init/initial_state.h"
#include "common/output/codec.h"
#include "common/output/state_file.h"
#include "common/step/step.h"
#include "tests/unit/expect_failure.h"

enum { LARGEST_FILE = 1 << 26 };

static const char DECK[] = "[grid]\nz_min = 0 um\nz_max = 4 um\nnz = 37\nr_max = 4 um\nnr = 13\nwindow = 1\n"
                           "[run]\nsteps = 9\n"
                           "[species.electrons]\ndensity = 1e19 cm^-3\ntemperature = 10 keV\nr_max = 1 um\n"
                           "ppc_z = 1\nppc_r = 1\n"
                           "[species.absent]\ndensity = 0\n";

static char *folder, *path;
static unsigned short seed[3] = {1, 2, 3};

static size_t random_below(size_t limit)
{
    return (size_t)nrand48(seed) % limit;
}

static State *new_state(char **overrides, int count)
{
    return initial_state(deck_parse("test.ini", DECK, sizeof DECK - 1, overrides, count));
}

static void assert_same_field(const FieldArray *a, const FieldArray *b)
{
    for (int slot = 0; slot < a->slots; slot++)
        for (int row = 0; row < a->rows; row++)
            assert_memory_equal(field_row(a, slot, row), field_row(b, slot, row), a->columns * sizeof(real));
}

static void assert_same_species(const Species *a, const Species *b, AttributeSet present)
{
    assert_int_equal(a->line_count, b->line_count);
    assert_memory_equal(a->lines, b->lines, a->line_count * sizeof(LatticeLine));
    assert_true(a->lost_weight == b->lost_weight && a->tiles.first == b->tiles.first);
    for (int t = 0; t < a->tiles.along * a->tiles.across; t++) {
        const Tile *first = &a->tiles.tiles[t], *second = &b->tiles.tiles[t];
        assert_int_equal(first->count, second->count);
        assert_memory_equal(first->id, second->id, first->count * sizeof *first->id);
        FOR_EACH_ATTRIBUTE (i, present)
            assert_memory_equal(first->attribute[i], second->attribute[i], first->count * sizeof(real));
    }
}

static void assert_same_state(State *a, State *b)
{
    assert_true(a->clock.step == b->clock.step && a->clock.stage == b->clock.stage &&
                a->clock.window_travel == b->clock.window_travel);
    assert_string_equal(a->deck->text, b->deck->text);
    assert_int_equal(a->history_count, b->history_count);
    for (int i = 0; i < a->history_count; i++)
        assert_string_equal(a->history[i], b->history[i]);
    Quantity first[QUANTITY_COUNT], second[QUANTITY_COUNT];
    int count = state_quantities(a, first);
    assert_int_equal(count, state_quantities(b, second));
    for (int q = 0; q < count; q++)
        assert_same_field(first[q].array, second[q].array);
    for (int s = 0; s < a->deck->species_count; s++)
        assert_same_species(&a->species[s], &b->species[s], state_attributes(a, s));
}

static void assert_round_trip(State *state)
{
    state_save(state, path);
    State *loaded = state_load(path);
    assert_same_state(state, loaded);
    state_free(loaded);
}

static void test_round_trip_of_random_shapes_after_every_stage(void **unused)
{
    (void)unused;
    for (int trial = 0; trial < 4; trial++) {
        char *overrides[] = {text_format("grid.nz=%zu", 33 + random_below(60)),
                             text_format("grid.nr=%zu", 13 + random_below(20)),
                             text_format("grid.modes=%d", 1 + trial)};
        Simulation *sim = simulation_create(new_state(overrides, 3));
        for (int stage = 0; stage < 2 * STAGE_COUNT; stage++) {
            run_stage(sim);
            assert_round_trip(sim->state);
        }
        simulation_free(sim);
        for (int i = 0; i < 3; i++)
            free(overrides[i]);
    }
}

static void test_a_state_keeps_its_origins(void **unused)
{
    (void)unused;
    const uint64_t first_id = UINT64_C(1) << 40;
    State *state = new_state((char *[]){"grid.window=0.5"}, 1);
    state->clock = (Clock){.step = 12, .dt = state->clock.dt, .first_step = 10, .first_time = 7.5};
    state->species[0].first_id = first_id;
    state_save(state, path);
    Simulation *sim = simulation_create(state_load(path));
    const State *loaded = sim->state;
    assert_true(clock_time(&loaded->clock) == 7.5 + 2 * state->grid.dt);
    assert_true(grid_z_origin(&loaded->grid, &loaded->clock) == state->grid.z_min + 3.75);

    // The new lattice counts on from first_id.
    size_t before = tiles_particle_count(&loaded->species[0].tiles), counted_on = 0;
    for (int n = 0; n < 16; n++)
        run_step(sim, (double[STAGE_COUNT]){0});
    const Tiles *tiles = &loaded->species[0].tiles;
    for (int t = 0; t < tiles->along * tiles->across; t++)
        for (size_t n = 0; n < tiles->tiles[t].count; n++)
            counted_on += tiles->tiles[t].id[n] >= particle_id(0, first_id);
    assert_true(counted_on > 0 && counted_on < before);
    simulation_free(sim);
    state_free(state);
}

static void test_round_trip_of_many_chunks(void **unused)
{
    (void)unused;
    State *state = new_state((char *[]){"grid.nz=4001", "grid.nr=43", "species.electrons.ppc_theta=29"}, 3);
    assert_true(tiles_particle_count(&state->species[0].tiles) > 1000000);
    const FieldArray *field = state_field(state, Q_EZ);
    for (int row = 0; row < field->rows; row++)
        for (int column = 0; column < field->columns; column++)
            field_row(field, 2, row)[column] = (real)erand48(seed);
    assert_round_trip(state);
    state_free(state);
}

static void write_bytes(const char *bytes, size_t size)
{
    unlink(path); // the library may still hold the last file open
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    fclose(file);
}

static bool is_refused_or_unchanged(State *original)
{
    CATCH_FAILURE(State *loaded = state_load(path); assert_same_state(original, loaded); state_free(loaded));
    if (caught_failure.status == STATUS_DONE)
        return false;
    assert_int_equal(caught_failure.status, STATUS_BAD_INPUT);
    assert_non_null(strstr(caught_failure.message, path));
    return true;
}

static void test_a_flipped_bit_or_a_cut_never_gives_a_wrong_state(void **unused)
{
    (void)unused;
    // Else a failing call could lose a block that the library had kept from before, which counts as a leak.
    H5set_free_list_limits(0, 0, 0, 0, 0, 0);
    H5garbage_collect();
    State *state = new_state(NULL, 0);
    state_record_command(state, 1, (char *[]){"fd-init"});
    state_save(state, path);
    int64_t size = 0;
    char *bytes = read_file(path, LARGEST_FILE, &size);
    int refused = 0;
    for (int trial = 0; trial < 300; trial++) {
        size_t place = random_below((size_t)size);
        char bit = (char)(1 << random_below(8));
        bytes[place] ^= bit;
        write_bytes(bytes, (size_t)size);
        refused += is_refused_or_unchanged(state);
        bytes[place] ^= bit;
    }
    assert_true(refused > 150);
    for (int trial = 0; trial < 50; trial++) {
        write_bytes(bytes, random_below((size_t)size));
        assert_true(is_refused_or_unchanged(state));
    }
    free(bytes);
    state_free(state);
}

// The library's own checksum, of the bytes as one chunk.
static uint32_t checksum_by_hdf5(const unsigned char *bytes, hsize_t size)
{
    unlink(path);
    hid_t file = H5Fcreate(path, H5F_ACC_EXCL, H5P_DEFAULT, H5P_DEFAULT);
    hid_t space = H5Screate_simple(1, &size, NULL), creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(creation, 1, &size);
    H5Pset_fletcher32(creation);
    hid_t dataset = H5Dcreate2(file, "bytes", H5T_NATIVE_UCHAR, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    H5Dwrite(dataset, H5T_NATIVE_UCHAR, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes);
    H5Dflush(dataset);
    unsigned char chunk[2048];
    uint32_t skipped = 0, checksum = 0;
    assert_true(H5Dread_chunk(dataset, H5P_DEFAULT, &(hsize_t){0}, &skipped, chunk) >= 0);
    memcpy(&checksum, chunk + size, sizeof checksum);
    H5Dclose(dataset);
    H5Pclose(creation);
    H5Sclose(space);
    H5Fclose(file);
    return checksum;
}

static void test_the_checksum_is_that_of_hdf5(void **unused)
{
    (void)unused;
    for (int trial = 0; trial < 60; trial++) {
        unsigned char bytes[2048];
        size_t size = 1 + random_below(2000);
        for (size_t i = 0; i < size; i++) // all zeros and all ones are where the modulus matters
            bytes[i] = trial % 3 == 0 ? 0 : trial % 3 == 1 ? 255 : (unsigned char)random_below(256);
        uint32_t expected = checksum_by_hdf5(bytes, size);
        checksum_append(bytes, size);
        assert_memory_equal(bytes + size, &expected, sizeof expected);
    }
}

static void test_history_is_quoted_and_keeps_both_ends(void **unused)
{
    (void)unused;
    State *state = new_state(NULL, 0);
    state_record_command(state, 4, (char *[]){"/opt/bin/fd-init", "it's.ini", "-s", "laser.z=1 um"});
    for (int i = 1; i <= 500; i++) {
        char *number = text_format("%d", i);
        state_record_command(state, 2, (char *[]){"fd-push", number});
        free(number);
    }
    assert_int_equal(state->history_count, 100);
    assert_string_equal(state->history[0], "fd-init 'it'\\''s.ini' -s 'laser.z=1 um'");
    assert_string_equal(state->history[19], "fd-push 19");
    assert_string_equal(state->history[20], "...");
    assert_string_equal(state->history[21], "fd-push 422");
    assert_string_equal(state->history[99], "fd-push 500");
    assert_round_trip(state);
    state_free(state);
}

int main(void)
{
    const char *scratch = getenv("TMPDIR");
    folder = text_format("%s/fdetd-test-XXXXXX", scratch ? scratch : "/tmp");
    if (!mkdtemp(folder))
        return 1;
    path = text_format("%s/state.h5", folder);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_round_trip_of_random_shapes_after_every_stage),
        cmocka_unit_test(test_a_state_keeps_its_origins),
        cmocka_unit_test(test_round_trip_of_many_chunks),
        cmocka_unit_test(test_the_checksum_is_that_of_hdf5),
        cmocka_unit_test(test_history_is_quoted_and_keeps_both_ends),
        cmocka_unit_test(test_a_flipped_bit_or_a_cut_never_gives_a_wrong_state),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    unlink(path);
    rmdir(folder);
    return failures;
}
