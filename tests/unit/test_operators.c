// The radial and axial operators against Bessel functions and plane waves.
#include <lapacke.h>

#include "common/base/text.h"
#include "common/state/differences.h"
#include "common/step/axial.h"
#include "common/step/radial.h"
#include "common/step/taylor.h"
#include "tests/unit/deck_fixture.h"

static Deck *pipe_deck(int rows, int order, const char *more)
{
    char *text = text_format("[grid]\nz_min = 0 um\nz_max = 8 um\nnz = 80\nr_max = 40 um\nnr = %d\n"
                             "r_boundary = reflecting\n%s\n[solver]\norder_r = %d\n[run]\nsteps = 1\n",
                             rows, more, order);
    Deck *deck = parse_text(text, NULL, 0);
    free(text);
    return deck;
}

// A scalar of mode m is J_m(r), and a polar component J_(m+1)(r) + J_(m-1)(r) / 2.
static double polar(int m, double r)
{
    return jn(m + 1, r) + jn(m - 1, r) / 2;
}

static double bessel_slope(int m, double r)
{
    return (jn(m - 1, r) - jn(m + 1, r)) / 2;
}

static double input(RadialOperator which, int m, double r)
{
    return which == GRADIENT || which == GRADIENT_BZ || which == CENTRE_BZ ? jn(m, r) : polar(m, r);
}

static double exact(RadialOperator which, int m, double r)
{
    if (which == GRADIENT || which == GRADIENT_BZ)
        return bessel_slope(m, r);
    if (which == DIVERGENCE || which == DIVERGENCE_ET) // times r, as the division costs an order on the axis
        return polar(m, r) + r * (bessel_slope(m + 1, r) + bessel_slope(m - 1, r) / 2);
    return input(which, m, r);
}

// The largest error on the inner quarter of the rows, the axis included.
static double operator_error(RadialOperator which, int m, int order, int rows)
{
    Deck *deck = pipe_deck(rows, order, "");
    Grid grid = grid_create(deck);
    Matrix matrix = radial_operator(&grid, order, m, which);
    bool inward = which == GRADIENT_BZ || which == DIVERGENCE || which == CENTRE_POLAR || which == CENTRE_BZ;
    const double *from = inward ? grid.r_staggered : grid.r, *to = inward ? grid.r : grid.r_staggered;
    double error = 0;
    for (int k = 0; k < rows / 4; k++) {
        double sum = 0;
        for (int j = 0; j < rows; j++)
            sum += matrix_get(&matrix, k, j) * input(which, m, from[j]);
        sum *= which == DIVERGENCE || which == DIVERGENCE_ET ? to[k] : 1;
        error = fmax(error, fabs(sum - exact(which, m, to[k])));
    }
    matrix_free(&matrix);
    grid_free(&grid);
    deck_free(deck);
    return error;
}

static void radial_operators_converge_at_their_order(void **unused)
{
    (void)unused;
    for (int which = 0; which < RADIAL_OPERATORS; which++)
        for (int m = 0; m <= 4; m++) {
            for (int order = 2; order <= 12; order += 2) {
                double rate =
                    log2(operator_error(which, m, order, 64) / operator_error(which, m, order, 128));
                // The one value on the axis is found by a rule whose error is of one order less in a
                // derivative.
                double expected = order - (which == GRADIENT_BZ && m == 0);
                if (!(rate > expected - 0.3 && rate < order + 0.5))
                    fail_msg("operator %d, mode %d, order %d converges at %g", which, m, order, rate);
            }
            assert_true(operator_error(which, m, 24, 128) < 1e-13);
            assert_true(operator_error(which, m, 32, 100) < 1e-13);
        }
}

static void quadrature_sums_no_divergence(void **unused)
{
    (void)unused;
    unsigned seed = 3;
    for (int order = 2; order <= MAX_ORDER; order += 2) {
        Deck *deck = pipe_deck(80, order, "");
        Grid grid = grid_create(deck);
        Matrix divergence = radial_operator(&grid, order, 0, DIVERGENCE);
        double sum = 0;
        for (int j = 0; j < 40; j++) {
            double current = draw(&seed, 1000) / 1000.0;
            for (int k = 0; k < grid.rows; k++)
                sum += grid.volume[k] * matrix_get(&divergence, k, j) * current;
        }
        assert_true(fabs(sum) < 1e-12);
        matrix_free(&divergence);
        grid_free(&grid);
        deck_free(deck);
    }
}

// The eigenvalues of minus the planar Laplacian, which must be real: else a wave grows.
static void wavenumbers(const Grid *grid, int order, int m, bool staggered, double *k)
{
    enum { ROWS = 60 };
    static double dense[ROWS * ROWS], imaginary[ROWS];
    assert_int_equal(grid->rows, ROWS);
    Matrix laplacian = planar_laplacian(grid, order, m, staggered);
    for (int n = 0; n < ROWS * ROWS; n++)
        dense[n] = -matrix_get(&laplacian, n % ROWS, n / ROWS);
    matrix_free(&laplacian);
    assert_int_equal(
        LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', ROWS, dense, ROWS, k, imaginary, NULL, 1, NULL, 1), 0);
    LAPACKE_dlasrt('I', ROWS, k);
    for (int n = 0; n < ROWS; n++) {
        assert_true(fabs(imaginary[n]) < 1e-10 && k[n] > -1e-10);
        k[n] = sqrt(fabs(k[n]));
    }
}

static void pipe_modes_are_bessel_zeros_and_bounded(void **unused)
{
    (void)unused;
    const double tm[] = {2.404826, 3.831706, 5.135622}, te[] = {0, 1.841184, 3.054237};
    for (int order = 4; order <= MAX_ORDER; order += 4) {
        Deck *deck = pipe_deck(60, order, "");
        Grid grid = grid_create(deck);
        for (int n = 0; n < 2 * 9; n++) {
            int m = n / 2, staggered = n % 2;
            double k[60];
            wavenumbers(&grid, order, m, staggered, k);
            assert_true(k[59] <= 1.001 * largest_radial_wavenumber(&grid, order, m));
            if (m < 3)
                assert_true(fabs(40 * k[0] - (staggered ? te : tm)[m]) < 1e-3);
        }
        grid_free(&grid);
        deck_free(deck);
    }
}

static void axial_stencils_undo_the_shape(void **unused)
{
    (void)unused;
    const double k = 2 * M_PI / 8, sinc = sin(k / 2) / (k / 2);
    for (int shape = 1; shape <= 3; shape += 2) {
        SolverSettings settings = {.cfl = 0.7, .order_z = 30, .shape = shape, .compensate = true};
        AxialStencils stencils = axial_stencils(&settings, 1);
        double loss = pow(sinc, shape + 1), average = sin(0.7 * k / 2) / (0.7 * k / 2);
        for (int staggered = 0; staggered < 2; staggered++) {
            assert_close(stencil_response(&stencils.derivative[staggered], k), k, 1e-12);
            assert_close(stencil_response(&stencils.centre[staggered], k), 1, 1e-12);
            assert_close(stencil_response(&stencils.gather[staggered], k) * loss, average, 2e-4);
        }
        assert_close(stencil_response(&stencils.filter, k) * loss, 1, 2e-4);
        assert_true(fabs(stencil_response(&stencils.filter, M_PI)) < 1e-13);
    }
}

// What the planar filter adds to the density's must leave by Jz.
static void strengthened_currents_keep_the_density(void **unused)
{
    (void)unused;
    unsigned seed = 6;
    for (int trial = 0; trial < 100; trial++) {
        SolverSettings settings = {.cfl = (1 + draw(&seed, 10)) / 10.0,
                                   .order_z = 2 + 2 * draw(&seed, 16),
                                   .shape = 1 + 2 * draw(&seed, 2),
                                   .compensate = true};
        settings.filter = draw(&seed, 3);
        AxialStencils stencils = axial_stencils(&settings, 0.3);
        double k = M_PI * draw(&seed, 1000) / 1000;
        double carried =
            -stencil_response(&stencils.derivative[0], k) * stencil_response(&stencils.balance_jz, k);
        assert_true(fabs(stencil_response(&stencils.filter_planar, k) -
                         stencil_response(&stencils.filter, k) - carried) < 1e-12);
        double x = M_PI / 8 * settings.cfl;
        assert_close(stencil_response(&stencils.filter_planar, M_PI / 4) * sin(x) / x,
                     stencil_response(&stencils.filter, M_PI / 4), 5e-4);
    }
}

// The derivative of filtered Jz must be the filter of the two-point difference that the deposit obeys.
static void filters_keep_continuity(void **unused)
{
    (void)unused;
    unsigned seed = 5;
    for (int trial = 0; trial < 100; trial++) {
        SolverSettings settings = {.cfl = 1, .order_z = 2 + 2 * draw(&seed, 16), .shape = 3};
        settings.filter = draw(&seed, 3);
        settings.compensate = draw(&seed, 2);
        AxialStencils stencils = axial_stencils(&settings, 1);
        double k = M_PI * draw(&seed, 1000) / 1000;
        assert_true(
            fabs(stencil_response(&stencils.derivative[0], k) * stencil_response(&stencils.filter_jz, k) -
                 2 * sin(k / 2) * stencil_response(&stencils.filter, k)) < 1e-14);
    }
}

// The classical limits on the imaginary axis: sqrt(3) for order 3, and sqrt(8) for order 4.
static void fixed_orders_are_refused_past_their_limit(void **unused)
{
    (void)unused;
    Deck *deck = pipe_deck(20, 24, "");
    for (int order = 3; order <= 4; order++) {
        double limit = sqrt(order == 3 ? 3 : 8);
        deck->solver.taylor = order;
        assert_int_equal(taylor_for(deck, (Spectrum){0.999 * limit, .lag = 1}, "it").order, order);
        EXPECT_FAILURE(STATUS_BAD_INPUT, "the limit is cfl = 0.49",
                       taylor_for(deck, (Spectrum){1.001 * limit, .lag = 1}, "it"));
    }
    deck->solver.taylor = 9;
    EXPECT_FAILURE(STATUS_BAD_INPUT, "unstable at any step",
                   taylor_for(deck, (Spectrum){0.1, .lag = 1}, "it"));
    deck_free(deck);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(radial_operators_converge_at_their_order),
        cmocka_unit_test(quadrature_sums_no_divergence),
        cmocka_unit_test(pipe_modes_are_bessel_zeros_and_bounded),
        cmocka_unit_test(axial_stencils_undo_the_shape),
        cmocka_unit_test(filters_keep_continuity),
        cmocka_unit_test(strengthened_currents_keep_the_density),
        cmocka_unit_test(fixed_orders_are_refused_past_their_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
