// Keys, defaults, overrides and refusals.
#include "common/deck/keys.h"
#include "tests/unit/deck_fixture.h"

static void fills_in_defaults(void **unused)
{
    (void)unused;
    Deck *deck = parse_text(FULL_DECK, NULL, 0);
    assert_true(deck->grid.z_min == -10e-6 && deck->grid.z_max == 30e-6 && deck->grid.r_max == 20e-6);
    assert_true(deck->grid.nz == 800 && deck->grid.nr == 50 && deck->grid.modes == 2 &&
                deck->grid.window == 0);
    assert_true(deck->grid.z_boundary == Z_OPEN && deck->grid.r_boundary == R_ABSORBING);
    const SolverSettings *solver = &deck->solver;
    assert_true(solver->cfl == 0.5 && solver->order_z == 30 && solver->order_r == 24 && solver->taylor == 0);
    assert_true(solver->shape == 3 && solver->filter == FILTER_LOWPASS && solver->compensate);
    assert_true(deck->run.steps == 10 && deck->run.seed == 0 && deck->run.checkpoint_steps == 0);
    const LaserSettings *laser = &deck->lasers[0];
    assert_true(laser->wavelength == 0.8e-6 && laser->focus == 15e-6 && !laser->circular &&
                laser->phase == 0);
    const SpeciesSettings *species = &deck->species[0];
    assert_string_equal(species->name, "Electrons");
    assert_true(species->charge == -1 && species->mass == 1 && species->density == 4e24);
    assert_true(species->r_max == 20e-6 && species->ppc_z == 2 && species->ppc_r == 2 &&
                species->ppc_theta == 4);
    assert_string_equal(species->profile.text, "1");
    assert_string_equal(species->uz.text, "0");
    const OutputSettings *output = &deck->outputs[0];
    assert_true(output->every == 0 && output->e && output->b && !output->j && output->rho);
    assert_true(output->particles[0] && !output->particles[1] && !output->select.text);
    deck_free(deck);
}

static void reads_words_and_lists(void **unused)
{
    (void)unused;
    Deck *deck = parse_text(
        FULL_DECK
        "[species.ions]\nparticle = Proton\ndensity = 0\ntemperature = 10\nr_max = 1 mm\n"
        "[species.e_plus]\nparticle = positron\ndensity = 1e24 m^-3\ntemperature = 1keV\n"
        "[solver]\nfilter = NONE\ncompensate = off\ntaylor = 8\npusher = boris\nsubsteps = 1\n"
        "supersample = none\naxis_smoothing = false\n[output]\nfields = j, RHO\nparticles = IONS e_plus\n",
        OVERRIDES("grid.modes=4", "grid.z_boundary=periodic", "grid.r_boundary=reflecting",
                  "grid.stretch=1.0", "laser.model=field", "run.seed=2^40", "grid.nz=40 um / 25 nm"));
    assert_true(deck->grid.z_boundary == Z_PERIODIC && deck->grid.r_boundary == R_REFLECTING);
    assert_true(deck->grid.nz == 1600 && deck->run.seed == 1ULL << 40);
    assert_true(deck->solver.filter == FILTER_NONE && !deck->solver.compensate && deck->solver.taylor == 8);
    assert_close(deck->species[1].mass, 1836.15267343, 1e-10);
    assert_close(deck->species[1].temperature, 1.602176634e-18, 1e-15);
    assert_close(deck->species[2].temperature, 1.602176634e-16, 1e-15);
    assert_true(deck->species[1].charge == 1 && deck->species[2].charge == 1 && deck->species[2].mass == 1);
    assert_true(deck->species[1].r_max == 20e-6 && deck->species[1].ppc_theta == 12);
    assert_true(!deck->outputs[0].e && !deck->outputs[0].b && deck->outputs[0].j && deck->outputs[0].rho);
    assert_true(!deck->outputs[0].particles[0] && deck->outputs[0].particles[1] &&
                deck->outputs[0].particles[2]);
    deck_free(deck);

    deck = parse_text(EMPTY_BOX, OVERRIDES("grid.modes=1", "species.e.density=0", "output.fields=none"));
    assert_true(deck->laser_count == 0 && deck->species[0].ppc_theta == 1 && !deck->outputs[0].e);
    deck_free(deck);
}

// From the engineering formula a0 = 0.85493 (wavelength / um) sqrt(I / 1e18 W cm^-2), where a Gaussian pulse
// has I = 2 P / (pi w^2) and P = 0.93944 energy / fwhm.
static void finds_a0_from_energy(void **unused)
{
    (void)unused;
    double intensity = 2 * (0.93944 * 2 / 30e-15) / (M_PI * 20e-4 * 20e-4);
    double a0 = 0.85493 * 0.8 * sqrt(intensity / 1e18);
    Deck *deck = parse_text(FULL_DECK, OVERRIDES("laser.energy=2 J", "laser.fwhm=30fs", "laser.waist=20um"));
    assert_close(deck->lasers[0].a0, a0, 2e-5);
    assert_close(exp(-2 * pow(299792458 * 15e-15 / deck->lasers[0].length, 2)), 0.5, 1e-14);
    deck_free(deck);
    deck = parse_text(FULL_DECK, OVERRIDES("laser.energy=4 J", "laser.fwhm=30fs", "laser.waist=20um",
                                           "laser.polarization=Circular"));
    assert_true(deck->lasers[0].circular);
    assert_close(deck->lasers[0].a0, a0, 2e-5);
    deck_free(deck);
}

static void rounds_a_distance_up(void **unused)
{
    (void)unused;
    const struct {
        char *override;
        int steps;
    } cases[] = {{"run.distance=0", 0},
                 {"run.distance=1 nm", 1},
                 {"run.distance=40 um", 1600},
                 {"run.distance=40.001 um", 1601},
                 {"run.distance=40 um + 1 fm", 1600},
                 {"run.distance=c*1 ps", 11992}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Deck *deck = parse_text(EMPTY_BOX, &cases[i].override, 1);
        assert_int_equal(deck->run.steps, cases[i].steps);
        deck_free(deck);
    }
}

static void assert_place(const Deck *deck, const char *section, const char *key, const char *expected)
{
    char *place = deck_place(deck, section, key);
    assert_string_equal(place, expected);
    free(place);
}

static void applies_overrides_in_order(void **unused)
{
    (void)unused;
    Deck *deck = parse_text(FULL_DECK "r_max = 2*edge\n[const]\nedge = 4 um\n",
                            OVERRIDES("laser.a0=1", "LASER.energy=1 J", " laser.A0 = 3 ", "const.Edge=6um",
                                      "species.electrons.ppc_z=5", "laser.probe.a0=0", "laser.probe.z=0",
                                      "laser.probe.waist=edge", "laser.probe.length=1um"));
    assert_true(deck->lasers[0].a0 == 3 && deck->species[0].r_max == 12e-6 && deck->species[0].ppc_z == 5);
    assert_true(deck->species_count == 1 && deck->laser_count == 2 && deck->lasers[1].waist == 6e-6);
    assert_string_equal(deck->lasers[1].section, "laser.probe");
    assert_place(deck, "grid", "nz", "t.ini:4: grid.nz");
    assert_place(deck, "laser", "a0", "--set: laser.a0");
    assert_place(deck, "solver", "taylor", "t.ini: solver.taylor");
    deck_free(deck);
}

static void refuses_bad_files(void **unused)
{
    (void)unused;
    static const char *const cases[][2] = {
        {"", "t.ini: grid.z_min is missing"},
        {GRID_TEXT, "[run] needs steps or distance"},
        {"nz = 4\n", "t.ini:1: the key nz comes before any [section]"},
        {EMPTY_BOX "distance = 1 um\n", "t.ini:9: run.distance: give either distance or steps (line 8)"},
        {EMPTY_BOX "Steps = 3\n", "t.ini:9: run.steps is repeated; it is first set on line 8"},
        {EMPTY_BOX "[GRID]\n", "t.ini:9: [grid] is repeated"},
        {EMPTY_BOX "seed =  # none\n", "t.ini:9: run.seed has an empty value"},
        {EMPTY_BOX "\n\nseed 4\n", "t.ini:11: expected \"key = value\""},
        {EMPTY_BOX "[laser] a0 = 3\n", "t.ini:9: a heading is"},
        {EMPTY_BOX "[laser\n", "t.ini:9: a heading is"},
        {EMPTY_BOX "[]\n", "t.ini:9: unknown section"},
        {EMPTY_BOX "[lazer]\n", "t.ini:9: unknown section [lazer]; the nearest known is [laser]"},
        {EMPTY_BOX "[laser]\n", "t.ini:9: laser.a0 is missing"},
        {EMPTY_BOX "[laser]\nwiast = 1 um\n",
         "t.ini:10: unknown key laser.wiast; the nearest known is waist"},
        {EMPTY_BOX "cfl = 1\n", "[solver] has a key cfl"},
        {EMPTY_BOX "[species]\n", "needs a name"},
        {EMPTY_BOX "[species.a/b]\n", "letters, digits or underscores"},
        {EMPTY_BOX "[species.none]\n", "cannot be named none"},
        {EMPTY_BOX "[species.a_name_so_long_that_the_reader_would_cut_it_short]\n", "limit for a name is 32"},
        {EMPTY_BOX "[grid.fine]\n", "takes no name"},
        {EMPTY_BOX "[beam.driver]\n", "t.ini:9: beam.driver.charge is missing"},
        {EMPTY_BOX "[laser]\nfile = absent.h5\nz = 0\n", "laser.file: cannot open absent.h5"},
        {EMPTY_BOX "[laser]\nfile = absent.h5\nwaist = 1um\n",
         "laser.waist = 1um: the section's file sets this"},
        {EMPTY_BOX "[beam.b]\nspecies = e\n", "beam.b.species = e: this key goes only with a file"},
        {EMPTY_BOX "[beam.b]\ncharge = 10\n", "a charge needs a unit"},
        {EMPTY_BOX "[beam.b]\nenergy_spread = 5\n", "a share must be below 1"},
        {EMPTY_BOX "[external]\nBx = 2\n", "a magnetic field needs a unit"},
        {EMPTY_BOX "[external]\nEx = 2 T\n", "this is a magnetic field, but must be an electric field"},
        {EMPTY_BOX "[species.a]\ndensity = 0\nprofile = t > 1fs\n", "this key cannot depend on t"},
        {EMPTY_BOX "[species.a]\ndensity = 0\nparticle = N\nionize_into = b\n", "there is no such species"},
        {EMPTY_BOX "[species.a]\ndensity = 0\nparticle = N\nionize_into = a\n", "these are no electrons"},
        {EMPTY_BOX "[species.a]\ndensity = 0\nparticle = Fe\nionize_into = a\n",
         "ionization energies only for H,"},
        {EMPTY_BOX "[species.a]\ndensity = 0\nparticle = He\ncharge_state = 3\n", "has only 2 electrons"},
        {EMPTY_BOX "[const]\na = b\nb = 1\n", "t.ini:10: const.a = b: unknown name"},
        {FULL_DECK "[species.ELECTRONS]\n", "is repeated"},
        {FULL_DECK "r_max = 2*edge\n[const]\nedge = 4\n", "r_max = 2*edge: a length needs a unit"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        EXPECT_FAILURE(STATUS_BAD_INPUT, cases[i][1], parse_text(cases[i][0], NULL, 0));
}

#define FORTY_EUROS "€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€"

static void refuses_bad_values(void **unused)
{
    (void)unused;
    static char *const cases[][2] = {
        {"laser.a0", "write SECTION.KEY=VALUE"},
        {"a0=3", "write SECTION.KEY=VALUE"},
        {"laser.a0=", "laser.a0 has an empty value"},
        {"laser.a0=2,5", "laser.a0 = 2,5: a number cannot hold a comma"},
        {"laser.a0=" FORTY_EUROS, "€...: expected"},
        {"laser.a0=-1", "must be from 0"},
        {"laser.a0=1/0", "not finite"},
        {"laser.a0=nan", "must be finite"},
        {"laser.waist=5", "laser.waist = 5: a length needs a unit"},
        {"laser.waist=0", "must be from 1e-12"},
        {"laser.waist=30 fs", "this is a time, but must be a length"},
        {"laser.fwhm=5 um", "this is a length, but must be a time"},
        {"laser.energy=2", "an energy needs a unit"},
        {"laser.polarization=linear", "must be an angle, or circular"},
        {"laser.model=envelop", "the nearest known is envelope"},
        {"grid.modes=1", "grid.modes = 1 is too few: [laser] needs at least 2 modes"},
        {"grid.nz=100.5", "must be a whole number"},
        {"grid.nr=3", "must be from 4"},
        {"grid.nz=1e30", "to 1048576"},
        {"grid.z_max=-10 um", "must be above z_min"},
        {"grid.window=c", "this is a speed, but must be a pure number"},
        {"grid.window=-2.1", "must be from -2 to 2"},
        {"grid.z_boundary=perodic", "the nearest known is periodic"},
        {"grid.stretch=0.5", "must be from 1"},
        {"solver.cfl=0", "must be above 0 and at most 1"},
        {"solver.cfl=1.01", "must be above 0 and at most 1"},
        {"solver.order_z=7", "must be one of 2, 4, ..., 32"},
        {"solver.shape=2", "must be 1 or 3"},
        {"solver.taylor=0", "must be from 1 to 40, or auto"},
        {"solver.compensate=maybe", "must be yes or no"},
        {"solver.substeps=0", "must be from 1"},
        {"species.electrons.density=4e18", "a density needs a unit"},
        {"species.electrons.density=-1 cm^-3", "must be from 0"},
        {"species.electrons.charge_state=1", "needs an element"},
        {"species.electrons.temperature=1 um", "must be a temperature"},
        {"species.electrons.profile=uz", "profile = uz: this key cannot depend on uz"},
        {"species.electrons.uz=1 +", "uz = 1 +: expected a number"},
        {"output.fields=E rh0", "the nearest known is rho"},
        {"output.fields=E none", "just none"},

        {"output.particles=electron", "the nearest known is Electrons"},
        {"output.select=z > 30", "is a unit missing?"},
        {"const.unheard_of=1", "const.unheard_of is not in the deck, and nothing uses it"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        EXPECT_FAILURE(STATUS_BAD_INPUT, cases[i][1], parse_text(FULL_DECK, cases[i], 1));
    EXPECT_FAILURE(STATUS_BAD_INPUT, "grid.window must be 0",
                   parse_text(FULL_DECK, OVERRIDES("grid.window=1", "grid.z_boundary=periodic")));
}

static void refuses_many(const char *start, const char *before, const char *after, int count,
                         const char *message)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    fputs(start, stream);
    for (int i = 0; i < count; i++)
        fprintf(stream, "%s%d%s", before, i, after);
    fclose(stream);
    EXPECT_FAILURE(STATUS_BAD_INPUT, message, parse_text(text, NULL, 0));
    free(text);
}

static void refuses_what_is_past_a_limit(void **unused)
{
    (void)unused;
    refuses_many(EMPTY_BOX, "# ", "\n", MAX_DECK_BYTES / 4, "larger than the limit");
    refuses_many(EMPTY_BOX, "[species.s", "]\n", MAX_SPECIES + 1, "limit of 32 species");
    refuses_many(EMPTY_BOX, "[laser.s", "]\n", MAX_LASERS + 1, "limit of 32 laser");
    refuses_many(EMPTY_BOX "[const]\n", "k", "=1\n", MAX_CONSTANTS + 1, "limit of 256 constants");
    refuses_many(EMPTY_BOX "seed = 0", "+", "", 2000, "seed is longer than the limit");
    refuses_many(EMPTY_BOX "seed = 0", "+", "", 20000, "seed is longer than the limit");
    refuses_many(EMPTY_BOX "seed = ", "(", "+", 100, "nested more deeply");
    refuses_many(EMPTY_BOX "seed = 1", "^", "", 100, "nested more deeply");
    EXPECT_FAILURE(STATUS_BAD_INPUT, "nz times nr",
                   parse_text(FULL_DECK, OVERRIDES("grid.nz=1e6", "grid.nr=1e4")));
    EXPECT_FAILURE(
        STATUS_BAD_INPUT, "ppc_z times",
        parse_text(FULL_DECK, OVERRIDES("species.electrons.ppc_z=999", "species.electrons.ppc_r=999")));
    EXPECT_FAILURE(STATUS_BAD_INPUT, "steps, past the limit",
                   parse_text(FULL_DECK, OVERRIDES("solver.cfl=1e-300", "run.distance=1 m")));
}

// Guards whoever adds a row to the table.
static void each_key_fits_its_field(void **unused)
{
    (void)unused;
    for (SectionKind kind = 0; kind < SECTION_KIND_COUNT; kind++) {
        for (const Key *key = SECTIONS[kind].keys; key->name; key++) {
            assert_true(key->help);
            assert_true(key->offset + key->size <= SECTIONS[kind].size);
            assert_true(key->kind != KEY_REAL || key->size == sizeof(double));
            assert_true(key->kind != KEY_SWITCH || key->size == sizeof(bool));
            assert_true(key->kind != KEY_WHOLE || key->size == 8 ||
                        (key->size == 4 && key->max <= INT32_MAX));
            assert_true(!is_formula(key) || key->size == sizeof(Formula));
            if (key->rival)
                assert_string_equal(key_find(kind, key->rival)->rival, key->name);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fills_in_defaults),          cmocka_unit_test(reads_words_and_lists),
        cmocka_unit_test(finds_a0_from_energy),       cmocka_unit_test(rounds_a_distance_up),
        cmocka_unit_test(applies_overrides_in_order), cmocka_unit_test(refuses_bad_files),
        cmocka_unit_test(refuses_bad_values),         cmocka_unit_test(refuses_what_is_past_a_limit),
        cmocka_unit_test(each_key_fits_its_field),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
