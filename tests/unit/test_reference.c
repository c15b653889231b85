// The tuned path against the plain scalar driver, on seeded random grids.
#include "common/base/text.h"
#include "common/init/initial_state.h"
#include "common/step/gather_fields.h"
#include "common/step/solver.h"
#include "common/step/step.h"
#include "tests/unit/deck_fixture.h"
#include "tests/unit/reference_step.h"

// Two hot species that fill the box, a few steps in. Rows may be thinner than a step is long.
static Simulation *random_state(unsigned seed, const char *grid_keys, const char *solver_keys)
{
    int nz = 17 + draw(&seed, 20), nr = 9 + draw(&seed, 12), modes = 1 + draw(&seed, 5);
    int shape = 1 + 2 * draw(&seed, 2), cfl = 3 + draw(&seed, 8), thin = draw(&seed, 2);
    char *text = text_format(
        "[grid]\nz_min = -1 um\nz_max = %d * 0.1 um - 1 um\nnz = %d\n"
        "r_max = %d * %g um\nnr = %d\nmodes = %d\n%s\n"
        "[solver]\ncfl = %d / 10\nshape = %d\n%s\n[run]\nsteps = 9\n"
        "[species.e]\ndensity = 1e20 cm^-3\ntemperature = 300 keV\nppc_theta = 3\nppc_z = 1\n"
        "[species.p]\nparticle = positron\ndensity = 1e19 cm^-3\nux = 2\nppc_r = 1\nppc_theta = 1\n",
        nz, nz, nr, thin ? 0.06 : 0.2, nr, modes, grid_keys, cfl, shape, solver_keys);
    Simulation *sim = simulation_create(initial_state(parse_text(text, NULL, 0)));
    free(text);
    for (int n = 0; n < 3 * STAGE_COUNT; n++)
        run_stage(sim);
    return sim;
}

static void assert_same_field(const FieldArray *a, const FieldArray *b, double tolerance)
{
    double scale = 0, error = 0;
    for (int row = 0; row < a->slots * a->rows; row++)
        for (int i = 0; i < a->columns; i++) {
            scale = fmax(scale, fabs(field_row(b, 0, row)[i]));
            error = fmax(error, fabs(field_row(a, 0, row)[i] - field_row(b, 0, row)[i]));
        }
    assert_true(field_is_finite(a) && scale > 0);
    if (error > tolerance * scale)
        fail_msg("planes differ by %g of their largest value", error / scale);
}

static void assert_same_particles(const Tiles *a, const Tiles *b)
{
    assert_true(tiles_particle_count(a) > 100);
    for (int t = 0; t < a->along * a->across; t++)
        FOR_EACH_ATTRIBUTE (attribute, a->tiles[t].present)
            for (size_t n = 0; n < a->tiles[t].count; n++)
                assert_true(fabs(a->tiles[t].attribute[attribute][n] - b->tiles[t].attribute[attribute][n]) <
                            1e-13);
}

static void particles_match(void **unused)
{
    (void)unused;
    for (unsigned seed = 1; seed <= 16; seed++) {
        static const char *const GRIDS[] = {"window = 0.8", "z_boundary = periodic", "stretch = 2"};
        static const char *const SOLVERS[] = {
            "",
            "supersample = both\nsubsteps = 2",
            "supersample = r\npusher = higuera-cary",
            "supersample = z\n[laser]\nmodel = envelope\na0 = 1\nwaist = 1 um\nlength = 0.5 um\nz = 0 um",
        };
        Simulation *tuned = random_state(seed, GRIDS[seed % 3], SOLVERS[seed % 4]);
        Simulation *plain = random_state(seed, GRIDS[seed % 3], SOLVERS[seed % 4]);
        run_stage(tuned);
        reference_push(plain, prepare_gather_fields(plain));
        for (int s = 0; s < 2; s++)
            assert_same_particles(&tuned->state->species[s].tiles, &plain->state->species[s].tiles);
        run_stage(tuned);
        reference_deposit(plain);
        for (int c = 0; c < RAW_CURRENT_COUNT; c++)
            assert_same_field(state_field(tuned->state, Q_RAW_JR + c),
                              state_field(plain->state, Q_RAW_JR + c), 1e-12);
        assert_same_field(state_field(tuned->state, Q_JZ_FLUX), state_field(plain->state, Q_JZ_FLUX), 1e-12);
        simulation_free(tuned);
        simulation_free(plain);
    }
}

static void fields_match(unsigned first_seed, const char *solver_keys)
{
    const char *box = "z_boundary = periodic\nr_boundary = reflecting";
    for (unsigned seed = first_seed; seed < first_seed + 2; seed++) {
        Simulation *tuned = random_state(seed, box, solver_keys),
                   *plain = random_state(seed, box, solver_keys);
        for (int stage = 0; stage < STAGE_FIELDS; stage++) {
            run_stage(tuned);
            run_stage(plain);
        }
        // Whatever was chosen, take the series to convergence, in an odd or an even number of parts.
        for (int m = 0; m < tuned->state->grid.modes; m++)
            tuned->solver->maxwell.taylor[m] = (Taylor){40, 1 + (int)(seed + m) % 4, NULL};
        run_stage(tuned);
        reference_maxwell(plain->state, &tuned->solver->jz_slope);
        for (int c = 0; c < FIELD_COUNT; c++)
            assert_same_field(state_field(tuned->state, Q_ER + c), state_field(plain->state, Q_ER + c), 1e-9);
        simulation_free(tuned);
        simulation_free(plain);
    }
}

static void fields_match_at_high_order(void **unused)
{
    (void)unused;
    fields_match(21, "");
}

static void fields_match_at_low_order(void **unused)
{
    (void)unused;
    fields_match(23, "order_z = 6\norder_r = 2");
}

static void fields_match_for_every_current(void **unused)
{
    (void)unused;
    fields_match(25, "order_z = 6\norder_r = 4\ncurrent = steady");
    fields_match(27, "order_z = 6\norder_r = 4\ncurrent = midpoint");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(particles_match),
        cmocka_unit_test(fields_match_at_high_order),
        cmocka_unit_test(fields_match_at_low_order),
        cmocka_unit_test(fields_match_for_every_current),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
