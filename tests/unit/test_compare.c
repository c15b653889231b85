// Comparisons of states that differ in one known way.
#include <inttypes.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "common/deck/parse.h"
#include "common/diagnostics/compare.h"
#include "common/init/initial_state.h"

static const char DECK[] = "[grid]\nz_min = 0 um\nz_max = 8 um\nnz = 64\nr_max = 4 um\nnr = 16\n"
                           "z_boundary = periodic\n[run]\nsteps = 1\n"
                           "[species.electrons]\ndensity = 1e18 cm^-3\nuz = 2\n";
static const double EXACT = -1;

static State *a, *b;

static int make_states(void **unused)
{
    (void)unused;
    a = initial_state(deck_parse("a.ini", DECK, sizeof DECK - 1, NULL, 0));
    b = initial_state(deck_parse("b.ini", DECK, sizeof DECK - 1, NULL, 0));
    field_row(state_field(a, Q_ER), 0, 0)[0] = field_row(state_field(b, Q_ER), 0, 0)[0] = 100;
    return 0;
}

static int free_states(void **unused)
{
    (void)unused;
    state_free(a);
    state_free(b);
    return 0;
}

static void expect_report(double tolerance, bool different, const char *words)
{
    char *report = NULL;
    size_t size = 0;
    Verdict verdict = {
        .report = open_memstream(&report, &size), .exact = tolerance < 0, .tolerance = tolerance};
    Simulation *first = simulation_create(a);
    compare_states(&verdict, first, b);
    simulation_take_state(first);
    verdict_conclude(&verdict);
    fclose(verdict.report);
    if (verdict.different != different || !strstr(report, words))
        fail_msg("expected '%s' in: %s", words, report);
    free(report);
}

static Tile *first_tile(State *state)
{
    Tile *tile = state->species[0].tiles.tiles;
    while (tile->count < 2)
        tile++;
    return tile;
}

static void noise_in_an_empty_component_is_judged_by_the_whole_field(void **unused)
{
    (void)unused;
    expect_report(EXACT, false, "every bit");
    field_row(state_field(b, Q_EZ), 2, 3)[5] = 1e-10;
    expect_report(EXACT, true, "[2, 3, 5] (mode 1 sin, r = 0.875 um, z = 0.625 um)");
    expect_report(2e-12, false, "largest error 1e-12, in fields/Ez");
    expect_report(5e-13, true, "fields/Ez: 1 of");
}

static void the_sign_of_zero_is_a_bit(void **unused)
{
    (void)unused;
    field_row(state_field(a, Q_BZ), 1, 1)[1] = 0.0;
    field_row(state_field(b, Q_BZ), 1, 1)[1] = -0.0;
    expect_report(EXACT, true, "fields/Bz: 1 of");
    expect_report(0, false, "largest error 0");
}

static void nan_never_passes(void **unused)
{
    (void)unused;
    field_row(state_field(a, Q_BT), 0, 0)[0] = field_row(state_field(b, Q_BT), 0, 0)[0] = NAN;
    expect_report(EXACT, true, "fields/Bt");
    expect_report(1e300, true, "fields/Bt");
}

static void momenta_share_a_scale(void **unused)
{
    (void)unused;
    first_tile(b)->attribute[P_UX][1] += 2e-6;
    expect_report(2e-6, false, "largest error 1e-06");
    expect_report(5e-7, true, "electrons/ux: 1 of");
}

static void the_order_of_particles_counts_only_without_a_tolerance(void **unused)
{
    (void)unused;
    Tile *from = first_tile(a), *to = first_tile(b);
    for (int i = 0; i < 2; i++) {
        to->id[i] = from->id[1 - i];
        FOR_EACH_ATTRIBUTE (attribute, from->present)
            to->attribute[attribute][i] = from->attribute[attribute][1 - i];
    }
    expect_report(EXACT, true, "electrons/id");
    expect_report(0, false, "largest error 0");
}

static void a_missing_particle_and_the_injector_count(void **unused)
{
    (void)unused;
    first_tile(b)->count--;
    b->species[0].lines[0].loaded.end++;
    char words[96];
    snprintf(words, sizeof words,
             "only the first state has id %" PRIu64 " (r = ", first_tile(a)->id[first_tile(a)->count - 1]);
    expect_report(1, true, words);
    expect_report(EXACT, true, words);
    expect_report(1, true, "loaded_end");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, make_states, free_states)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(noise_in_an_empty_component_is_judged_by_the_whole_field),
        TEST(the_sign_of_zero_is_a_bit),
        TEST(nan_never_passes),
        TEST(momenta_share_a_scale),
        TEST(the_order_of_particles_counts_only_without_a_tolerance),
        TEST(a_missing_particle_and_the_injector_count),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
