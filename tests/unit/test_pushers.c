// The pushers' bodies against motion that is known in closed form.
#define LANES 1
#include "kernels/push/pusher.h"
#include "tests/unit/deck_fixture.h"

static Vector random_vector(unsigned *seed, double size)
{
    Vector a = {draw(seed, 2001) - 1000, draw(seed, 2001) - 1000, draw(seed, 2001) - 1000};
    return scaled(size / 1000, a);
}

static void magnetic_fields_do_no_work(void **unused)
{
    (void)unused;
    unsigned seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        Vector u = random_vector(&seed, 30), b = random_vector(&seed, 5);
        Vector turned = kick(trial % 2, u, (Vector){0}, b, 1 + trial % 3);
        assert_close(dot(turned, turned), dot(u, u), 1e-13);
        assert_true(fabs(dot(turned, b) - dot(u, b)) < 1e-11);
    }
}

static void higuera_cary_keeps_the_force_free_drift_and_boris_does_not(void **unused)
{
    (void)unused;
    for (int mass2 = 1; mass2 <= 3; mass2 += 2) {
        Vector u = {0, 0, 7}, b = {0, 2, 0}, e = {2 * u.z * inverse_gamma(u, mass2), 0, 0};
        Vector kept = kick(true, u, e, b, mass2), drifted = kick(false, u, e, b, mass2);
        assert_true(fabs(kept.x) < 1e-14 && fabs(kept.z - u.z) < 1e-14);
        assert_true(fabs(drifted.x) > 0.01);
    }
}

// In a plane wave's crossed fields gamma - uz is constant. Its error is what traps electrons falsely.
static double dephasing_error(int substeps)
{
    ParticleGrid grid = {.substeps = substeps};
    Vector e = {1.0 / substeps, 0, 0}, b = {0, 1.0 / substeps, 0}, u = kicks(&grid, (Vector){0}, e, b);
    return fabs(1 / inverse_gamma(u, 1) - u.z - 1);
}

static void substeps_converge_at_second_order(void **unused)
{
    (void)unused;
    assert_true(dephasing_error(1) > 0.02);
    assert_close(dephasing_error(8) / dephasing_error(16), 4, 0.02);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(magnetic_fields_do_no_work),
        cmocka_unit_test(higuera_cary_keeps_the_force_free_drift_and_boris_does_not),
        cmocka_unit_test(substeps_converge_at_second_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
