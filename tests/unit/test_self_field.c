// The solve for a beam's own field.
#include <math.h>

#include "common/init/self_field.h"
#include "tests/unit/deck_fixture.h"
#include "tests/unit/expect_failure.h"

static void a_solve_that_fails_shows_its_residual(void **unused)
{
    (void)unused;
    static Simulation *sim;
    static FieldArray density;
    sim = simulation_create(
        state_create(deck_parse("t.ini", EMPTY_BOX, sizeof EMPTY_BOX - 1, NULL, 0), (Clock){0}));
    density = grid_field(&sim->state->grid, sim->state->grid.slots);
    field_row(&density, 0, 1)[sim->state->grid.z_layer] = INFINITY;
    EXPECT_FAILURE(STATUS_RUN_FAILED, "[beam.b] leaves a residual of",
                   add_self_field(sim, &density, 0.9, "beam.b"));
    field_free(&density);
    simulation_free(sim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_solve_that_fails_shows_its_residual)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
