// What a resume may change.
#include "common/deck/resume.h"
#include "tests/unit/deck_fixture.h"

#define RESUMED_DECK FULL_DECK "r_max = edge\nprofile = z > start\n[const]\nedge = 9 um\nstart = 1 um\n"

static void changes_what_it_may(void **unused)
{
    (void)unused;
    Deck *deck = parse_text(RESUMED_DECK, OVERRIDES("laser.a0=2"));
    Deck *resumed = deck_resume(
        deck, OVERRIDES("run.distance=1 um", "run.checkpoint_every=5", "output.every=7", "grid.window=0.5",
                        "solver.taylor=12", "const.start=2 um", "species.electrons.density=0",
                        "species.electrons.uz=0.1", "laser.wavelength=800 nm", "solver.shape=3"));
    deck_free(deck);
    assert_true(resumed->run.steps == 40 && resumed->run.checkpoint_steps == 5 &&
                resumed->outputs[0].every == 7);
    assert_true(resumed->grid.window == 0.5 && resumed->solver.taylor == 12 && resumed->lasers[0].a0 == 2);
    assert_true(resumed->species[0].density == 0);
    assert_string_equal(resumed->species[0].uz.text, "0.1");
    deck_free(resumed);
}

static void refuses_the_rest_by_name(void **unused)
{
    (void)unused;
    static char *const cases[][2] = {
        {"grid.nz=400", "grid.nz = 400: this value cannot change"},
        {"grid.modes=3", "grid.modes = 3"},
        {"solver.cfl=1", "solver.cfl = 1"},
        {"solver.compensate=no", "solver.compensate = no"},
        {"run.seed=1", "run.seed = 1"},
        {"laser.a0=3", "laser.a0 = 3"},
        {"laser.energy=1 J", "laser.energy = 1 J"},
        {"laser.fwhm=10 fs", "laser.fwhm = 10 fs"},
        {"laser.polarization=circular", "laser.polarization = circular"},
        {"species.electrons.particle=positron", "Electrons.particle = positron"},
        {"species.electrons.ppc_theta=8", "Electrons.ppc_theta = 8"},
        {"const.edge=8 um", "Electrons.r_max = edge: this value cannot change"},
        {"species.ions.density=0", "[species.ions] is not in the deck"},
        {"laser.probe.a0=1", "[laser.probe] is not in the deck"},
    };
    Deck *deck = parse_text(RESUMED_DECK, NULL, 0);
    for (size_t i = 0; i < COUNT(cases); i++)
        EXPECT_FAILURE(STATUS_BAD_INPUT, cases[i][1], deck_resume(deck, cases[i], 1));
    deck_free(deck);
}

static void repeating_overrides_adds_nothing(void **unused)
{
    (void)unused;
    char *overrides[] = {"laser.a0=1", "laser.a0=2", "run.steps=5", "run.distance=1 um", "grid.nz=800"};
    Deck *deck = parse_text(RESUMED_DECK, overrides, COUNT(overrides));
    Deck *again = deck_resume(deck, overrides, COUNT(overrides));
    assert_int_equal(again->override_count, COUNT(overrides));
    assert_int_equal(again->run.steps, 40);
    Deck *back = deck_resume(again, OVERRIDES("run.steps=5"));
    assert_int_equal(back->run.steps, 5);
    deck_free(deck);
    deck_free(again);
    deck_free(back);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(changes_what_it_may),
        cmocka_unit_test(refuses_the_rest_by_name),
        cmocka_unit_test(repeating_overrides_adds_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
