// With x = k dz / 2, filters are polynomials in s = sin^2 x. P(s) = x / sin x is what the two-point
// difference lacks, and what each order of a B-spline takes from a wave.
#include "common/setup/axial.h"

#include "common/setup/differences.h"

enum { COMPENSATION_TERMS = 4, LOWPASS_FLAT = 8, LOWPASS_STEEP = 4, LONGEST = 2 * HALO + 1 };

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

// sin(a x) / (a sin x), which is P for a = 0.
static Series sine_ratio(double a, int terms)
{
    Series out = {terms, {1}};
    for (int j = 1; j < terms; j++)
        out.at[j] = out.at[j - 1] * ((2 * j - 1) * (2 * j - 1) - a * a) / (2 * j * (2 * j + 1));
    return out;
}

static Series smoothing(Filter filter)
{
    if (filter != FILTER_LOWPASS)
        return filter == FILTER_BINOMIAL ? ONE_LESS_S : ONE;
    // Maximally flat: (1 - s)^STEEP times the first FLAT terms of its own inverse.
    Series inverse = {LOWPASS_FLAT, {1}};
    for (int j = 1; j < LOWPASS_FLAT; j++)
        inverse.at[j] = inverse.at[j - 1] * (LOWPASS_STEEP - 1 + j) / j;
    return product(power(ONE_LESS_S, LOWPASS_STEEP, LONGEST), inverse, LONGEST);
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

AxialStencils axial_stencils(const SolverSettings *settings, double dz)
{
    AxialStencils stencils = {0};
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

    // A shape of order n needs P^(n + 1). The last P comes with the other factor of each filter: the average
    // over a step of a wave that moves at c, and the high-order difference.
    Series unshape = ONE, sharpen = ONE;
    if (settings->compensate) {
        unshape = power(sine_ratio(0, COMPENSATION_TERMS), settings->shape, COMPENSATION_TERMS);
        sharpen = product(unshape, sine_ratio(settings->cfl, COMPENSATION_TERMS), COMPENSATION_TERMS);
    }
    for (int staggered = 0; staggered < 2; staggered++) {
        Series centre = staggered ? interpolation : ONE;
        stencils.centre[staggered] = symmetric_stencil(centre);
        stencils.gather[staggered] = symmetric_stencil(product(centre, taps_of(sharpen), LONGEST));
    }
    Series filter_jz = taps_of(product(smoothing(settings->filter), unshape, LONGEST));
    stencils.filter_jz = symmetric_stencil(filter_jz);
    stencils.filter = symmetric_stencil(product(filter_jz, taps_of(sine_ratio(0, weights.pairs)), LONGEST));
    return stencils;
}
