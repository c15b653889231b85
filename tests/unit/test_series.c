// The series of long steps, run term by term on one wave, against the exponential.
#include <complex.h>

#include "common/step/long_series.h"
#include "common/step/taylor.h"
#include "tests/unit/deck_fixture.h"

// One step of d(psi)/dt = z psi - (mean + slope t), from t = -1/2 to 1/2.
static double complex advance(Taylor series, double complex z, double complex psi, double mean, double slope)
{
    double complex last = 0;
    for (int index = 0; index < series.order * series.parts; index++) {
        SeriesTerm term = series_term(series, 1, index);
        last = psi + term.time * (z * (term.first ? psi : last) - mean - slope * term.when);
        if (term.left == 0)
            psi = last;
    }
    return psi;
}

static double complex gain(Taylor series, double complex z)
{
    return advance(series, z, 1, 0, 0);
}

// A polynomial is largest on the edge.
static void assert_stable(Taylor series, double reach, double damping, int points)
{
    for (int n = 0; n <= points; n++) {
        double share = (double)n / points;
        assert_true(cabs(gain(series, I * (share * reach))) <= 1 + 1e-12);
        assert_true(cabs(gain(series, I * (share * reach) - damping)) < 1);
        assert_true(cabs(gain(series, I * reach - share * damping)) < 1);
    }
}

static void the_table_is_stable_and_damps_its_fastest_waves(void **unused)
{
    (void)unused;
    for (const LongSeries *own = LONG_SERIES; own < LONG_SERIES + LONG_SERIES_COUNT; own++) {
        Taylor series = {own->degree, 1, own->factors};
        assert_stable(series, own->reach, own->damping, 1000);
        for (int tenths = 8; tenths <= 10 && own->reach > 7; tenths++)
            assert_true(cabs(gain(series, I * (own->reach * tenths / 10))) < 0.985);
    }
}

static void the_table_follows_a_sloped_source(void **unused)
{
    (void)unused;
    for (int row = 0; row < LONG_SERIES_COUNT; row++) {
        Taylor series = {LONG_SERIES[row].degree, 1 + row % 3, LONG_SERIES[row].factors};
        // Gauss's law: a step brings the whole charge, and the slope none.
        assert_true(cabs(advance(series, 0, 0, 1, 0) + 1) < 1e-14);
        assert_true(cabs(advance(series, 0, 0, 0, 1)) < 1e-13);
        // The field that the source carries with it stays exact, however fast the free wave.
        for (int n = 1; n <= 8; n++) {
            double complex z = I * (series.parts * LONG_SERIES[row].reach * n / 8),
                           middle = 2 / z + 3 / (z * z);
            assert_true(cabs(advance(series, z, middle - 1.5 / z, 2, 3) - (middle + 1.5 / z)) < 1e-12);
        }
    }
}

static void long_steps_are_cheap_stable_and_accurate(void **unused)
{
    (void)unused;
    Deck *deck = parse_text(EMPTY_BOX, OVERRIDES("solver.cfl=1"));
    for (unsigned trial = 0, seed = 1; trial < 200; trial++) {
        Spectrum spectrum = {8 + draw(&seed, 600) / 10.0, 0.1 + draw(&seed, 50) / 10.0,
                             0.39 + draw(&seed, 40) / 100.0, draw(&seed, 2) ? 1 : 0.01};
        Taylor series = taylor_for(deck, spectrum, "it");
        assert_true(series.order * series.parts <= 1.5 * spectrum.fastest + 14);
        assert_stable(series, spectrum.fastest, spectrum.damping, 97);

        double phase = spectrum.accurate, near = 1e-3;
        double speed = carg(gain(series, I * phase) / gain(series, I * (phase - near))) / near;
        assert_true(spectrum.lag * fabs(speed - 1) < 3e-8);
        assert_true(spectrum.lag * cabs(gain(series, I * phase) - cexp(I * phase)) < 2e-8);
        assert_true(spectrum.lag * (1 - cabs(gain(series, 1.5 * I))) < 2e-6);
        assert_true(cabs(gain(series, I * M_PI) + 1) < 0.01);
    }
    deck_free(deck);
}

static void short_steps_and_fixed_orders_keep_taylors_series(void **unused)
{
    (void)unused;
    Deck *deck = parse_text(EMPTY_BOX, NULL, 0);
    Taylor series = taylor_for(deck, (Spectrum){3.3, 1, 0.39, 1}, "it");
    assert_true(series.order == 8 && series.parts == 1 && !series.factors);
    deck->solver.taylor = 16;
    series = taylor_for(deck, (Spectrum){3.3, 1, 0.39, 0.01}, "it");
    assert_true(series.order == 16 && series.parts == 1 && !series.factors);
    deck_free(deck);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_table_is_stable_and_damps_its_fastest_waves),
        cmocka_unit_test(the_table_follows_a_sloped_source),
        cmocka_unit_test(long_steps_are_cheap_stable_and_accurate),
        cmocka_unit_test(short_steps_and_fixed_orders_keep_taylors_series),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
