// With x = k dz / 2, filters are polynomials in s = sin^2 x. P(s) = x / sin x is what the two-point
// difference lacks, and what each order of a B-spline takes from a wave.
#include "common/step/axial.h"

#include <math.h>

#include "common/state/differences.h"

enum {
    COMPENSATION_TERMS = 4,
    LOWPASS_FLAT = 8,
    LOWPASS_STEEP = 4,
    GATHER_STEEP = 6,
    LONGEST = 2 * GUARD_CELLS + 1
};

// A polynomial, lowest power first, or the taps of a stencil: a product of either is a convolution.
typedef struct {
    int count;
    long double at[LONGEST];
} Series;

static const Series ONE = {1, {1}}, ONE_LESS_S = {2, {1, -1}};

static Series product(Series a, Series b, int most_terms)
{
    Series out = {.count = smaller(a.count + b.count - 1, most_terms)};
    for (int i = 0; i < a.count; i++)
        for (int j = 0; j < b.count && i + j < out.count; j++)
            out.at[i + j] += a.at[i] * b.at[j];
    return out;
}

static Series power(Series base, int exponent, int most_terms)
{
    Series out = ONE;
    for (int n = 0; n < exponent; n++)
        out = product(out, base, most_terms);
    return out;
}

static Series quotient(Series top, Series bottom)
{
    for (int j = 1; j < top.count; j++) // both start with 1
        for (int i = 1; i <= j; i++)
            top.at[j] -= bottom.at[i] * top.at[j - i];
    return top;
}

// sin(a x) / (a sin x), which is P for a = 0.
static Series sine_ratio(double a, int terms)
{
    Series out = {terms, {1}};
    for (int j = 1; j < terms; j++)
        out.at[j] = out.at[j - 1] * ((2 * j - 1) * (2 * j - 1) - a * a) / (2 * j * (2 * j + 1));
    return out;
}

// Maximally flat: (1 - s)^steep times the first terms of its own inverse.
static Series flat_lowpass(int steep)
{
    Series inverse = {LOWPASS_FLAT, {1}};
    for (int j = 1; j < LOWPASS_FLAT; j++)
        inverse.at[j] = inverse.at[j - 1] * (steep - 1 + j) / j;
    return product(power(ONE_LESS_S, steep, LONGEST), inverse, LONGEST);
}

static Series smoothing(Filter filter)
{
    return filter == FILTER_LOWPASS    ? flat_lowpass(LOWPASS_STEEP)
           : filter == FILTER_BINOMIAL ? ONE_LESS_S
                                       : ONE;
}

static Series taps_of(Series polynomial)
{
    Series taps = {1, {polynomial.at[polynomial.count - 1]}};
    for (int j = polynomial.count - 2; j >= 0; j--) {
        taps = product(taps, (Series){3, {-0.25, 0.5, -0.25}}, LONGEST);
        taps.at[taps.count / 2] += polynomial.at[j];
    }
    return taps;
}

// An even count of taps takes staggered columns to primary ones.
static Stencil symmetric_stencil(Series taps)
{
    bool has_centre = taps.count % 2;
    Stencil stencil = {.pairs = taps.count / 2, .ahead = 1, .behind = has_centre};
    stencil.centre = has_centre ? (real)taps.at[stencil.pairs] : 0;
    for (int j = 0; j < stencil.pairs; j++)
        stencil.weight[j] = (real)taps.at[stencil.pairs - 1 - j];
    return stencil;
}

// The taps on the far side of an odd stencil's centre are the negatives of those on the near side.
static Stencil odd_stencil(Series taps, int ahead, int behind)
{
    Stencil stencil = {.pairs = taps.count / 2, .ahead = ahead, .behind = behind, .odd = true};
    for (int j = 0; j < stencil.pairs; j++)
        stencil.weight[j] = (real)taps.at[taps.count - stencil.pairs + j];
    return stencil;
}

// sin(cfl x) / (cfl x): what is left of a wave that moves at c, in its mean over a step.
static Series step_average(const SolverSettings *settings)
{
    return quotient(sine_ratio(settings->cfl, COMPENSATION_TERMS), sine_ratio(0, COMPENSATION_TERMS));
}

// Undoes the shape, which takes (x / sin x)^(order + 1) on the grid that is gathered from, and averages a
// wave that moves at c over the step.
static Series gather_compensation(const SolverSettings *settings)
{
    Series p = sine_ratio(0, COMPENSATION_TERMS);
    Series loss = supersamples_z(settings) ? quotient(p, sine_ratio(0.5, COMPENSATION_TERMS)) : p;
    return product(power(loss, settings->shape + 1, COMPENSATION_TERMS), step_average(settings),
                   COMPENSATION_TERMS);
}

// Undoes the shape, and the blur that comes of holding chi still while the light passes it for a step.
static Series susceptibility_compensation(const SolverSettings *settings)
{
    Series p = sine_ratio(0, COMPENSATION_TERMS);
    return quotient(power(p, settings->shape + 1, COMPENSATION_TERMS), step_average(settings));
}

static Stencil quarter_stencil(int order, bool odd)
{
    Stencil stencil = {.pairs = order / 2, .ahead = 1, .behind = 1, .odd = odd};
    stencil.centre = odd ? 0 : (real)lagrange_weight(order, 0, 0.25);
    for (int k = 1; k <= stencil.pairs; k++)
        stencil.weight[k - 1] =
            (real)(lagrange_weight(order, k, 0.25) + (odd ? -1 : 1) * lagrange_weight(order, -k, 0.25)) / 2;
    return stencil;
}

Stencil centred_derivative(int order, int derivative, double dz)
{
    Stencil stencil = {.pairs = order / 2, .ahead = 1, .behind = 1, .odd = derivative == 1};
    for (int k = stencil.pairs; k >= 1; k--) {
        stencil.weight[k - 1] = (real)(axis_weight(order, k) * derivative / 2 / pow(k * dz, derivative));
        stencil.centre -= stencil.odd ? 0 : 2 * stencil.weight[k - 1];
    }
    return stencil;
}

double stencil_response(const Stencil *stencil, double phase)
{
    double sum = stencil->centre;
    for (int j = 0; j < stencil->pairs; j++) {
        double angle = phase * (j + (stencil->ahead + stencil->behind) / 2.0);
        sum += 2 * stencil->weight[j] * (stencil->odd ? sin(angle) : cos(angle));
    }
    return sum;
}

// A shape of order n takes P^(n + 1) from the current. The last P comes with the high-order difference.
//
// A current that flows through the whole step drives light too weakly, by the step's average. Its inverse F
// goes on the planar currents, and Jz carries off the charge that this adds: so the density, and Gauss's law,
// are the same for every kind of current.
static void set_current_filters(AxialStencils *stencils, const SolverSettings *settings, double dz)
{
    Series p = sine_ratio(0, COMPENSATION_TERMS), lowpass = smoothing(settings->filter);
    Series unshape = settings->compensate ? power(p, settings->shape, COMPENSATION_TERMS) : ONE;
    bool strengthened = settings->compensate && settings->current != CURRENT_MIDPOINT;
    Series planar = strengthened ? quotient(unshape, step_average(settings)) : unshape;
    Series g = taps_of(product(lowpass, unshape, LONGEST)),
           last_p = taps_of(sine_ratio(0, settings->order_z / 2));
    stencils->filter_jz = symmetric_stencil(g);
    stencils->filter = symmetric_stencil(product(g, last_p, LONGEST));
    stencils->filter_planar =
        symmetric_stencil(product(taps_of(product(lowpass, planar, LONGEST)), last_p, LONGEST));

    if (strengthened) { // -s is a quarter of two differences, and the divergence takes one of them
        Series added_over_s = {.count = COMPENSATION_TERMS - 1};
        for (int j = 1; j < COMPENSATION_TERMS; j++)
            added_over_s.at[j - 1] = planar.at[j] - unshape.at[j];
        Series taps = taps_of(product(lowpass, added_over_s, LONGEST));
        stencils->balance_jz = odd_stencil(product(taps, (Series){2, {dz / 4, -dz / 4}}, LONGEST), 0, 1);
    }

    // k dz is sin(k dz) times P / sqrt(1 - s), which is 1 + 2 s / 3 + 8 s^2 / 15 + ...
    Series gradient = product(taps_of((Series){4, {1, 2.0L / 3, 8.0L / 15, 16.0L / 35}}),
                              (Series){3, {0.5 / dz, 0, -0.5 / dz}}, LONGEST);
    stencils->slope_jz = odd_stencil(product(g, gradient, LONGEST), 1, 1);
}

AxialStencils axial_stencils(const SolverSettings *settings, double dz)
{
    AxialStencils stencils = {.quarter_even = quarter_stencil(settings->order_z, false),
                              .quarter_odd = quarter_stencil(settings->order_z, true)};
    Midpoint weights = midpoint_weights(settings->order_z);
    Series interpolation = {.count = 2 * weights.pairs};
    for (int to_staggered = 0; to_staggered < 2; to_staggered++) {
        Stencil *derivative = &stencils.derivative[to_staggered];
        *derivative =
            (Stencil){.pairs = weights.pairs, .ahead = !to_staggered, .behind = to_staggered, .odd = true};
        for (int j = 0; j < weights.pairs; j++)
            derivative->weight[j] = (real)(weights.slope[j] / dz);
    }
    for (int j = 0; j < weights.pairs; j++)
        interpolation.at[weights.pairs + j] = interpolation.at[weights.pairs - 1 - j] = weights.value[j];

    Series sharpen = settings->compensate ? gather_compensation(settings) : ONE;
    if (smooths_gather(settings))
        sharpen = product(sharpen, flat_lowpass(GATHER_STEEP), LONGEST);
    for (int staggered = 0; staggered < 2; staggered++) {
        Series centre = staggered ? interpolation : ONE;
        stencils.centre[staggered] = symmetric_stencil(centre);
        stencils.gather[staggered] = symmetric_stencil(product(centre, taps_of(sharpen), LONGEST));
    }
    stencils.stagger = stencils.centre[1];
    stencils.stagger.ahead = 0;
    stencils.stagger.behind = 1;
    stencils.lowpass = symmetric_stencil(taps_of(flat_lowpass(LOWPASS_STEEP)));
    Series shape_loss = {2, {1, -(settings->shape + 1) / 6.0L}};
    stencils.response = symmetric_stencil(
        taps_of(product(shape_loss, settings->compensate ? step_average(settings) : shape_loss, LONGEST)));
    set_current_filters(&stencils, settings, dz);
    stencils.susceptibility = symmetric_stencil(taps_of(susceptibility_compensation(settings)));
    return stencils;
}
