#include "common/step/taylor.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>

#include "common/base/fail.h"
#include "common/deck/source.h"
#include "common/state/differences.h"
#include "common/step/absorbers.h"
#include "common/step/axial.h"
#include "common/step/envelope_operator.h"
#include "common/step/long_series.h"
#include "common/step/radial.h"
#include "kernels/base/constants.h"

// The relative error allowed in the group velocity. A 16 um waist alone slows a pulse by 6e-5.
static const double VELOCITY_ERROR = 3e-8;

// The amplitude that a long series may lose in a step: at the frequency that must be right, and at the edge
// of the band that the grid carries, where k dz = 1.5.
static const double LOSS = 1e-8, LOSS_AT_EDGE = 2e-6, EDGE = 1.5;

// A long series grows steeply beyond its reach, and the fastest frequency is only an estimate.
static const double SPARE_REACH = 1.02;

enum { HIGHEST_AUTOMATIC_ORDER = 16, MOST_PARTS = 10000 };

// Other orders amplify every slow wave, however short the step.
static bool can_be_stable(int order)
{
    return order % 4 == 0 || order % 4 == 3;
}

static bool is_stable(int order, double fastest, double damping)
{
    enum { FREQUENCIES = 100, RATES = 4 };
    for (int f = FREQUENCIES; f >= 0; f--)
        for (int d = 0; d <= RATES; d++) {
            double complex exponent = -damping * d / RATES + I * (fastest * f / FREQUENCIES), sum = 1;
            for (int n = order; n > 0; n--)
                sum = 1 + exponent / n * sum;
            if (!(cabs(sum) <= 1 + 1e-12))
                return false;
        }
    return true;
}

static Taylor fixed_order(const Deck *deck, Spectrum spectrum, const char *what)
{
    int order = deck->solver.taylor;
    if (!can_be_stable(order))
        fail(STATUS_BAD_INPUT, "%s: order %d is unstable at any step; use 3, 4, 7, 8, 11, 12, ... or auto",
             deck_place(deck, "solver", "taylor"), order);
    double part = 1;
    while (part > 1e-9 && !is_stable(order, part * spectrum.fastest, part * spectrum.damping))
        part *= 0.99;
    if (part < 1)
        fail(
            STATUS_BAD_INPUT,
            "%s: order %d is unstable for %s at cfl = %g; the limit is cfl = %.3g. With taylor = auto a long "
            "step is split",
            deck_place(deck, "solver", "taylor"), order, what, deck->solver.cfl,
            0.995 * part * deck->solver.cfl);
    return (Taylor){order, 1, NULL};
}

// How much of an error counts, against that of the same step in the laboratory.
static double error_weight(Spectrum spectrum)
{
    return fmax(spectrum.lag, 0.01);
}

static Taylor plain_taylor(const Deck *deck, Spectrum spectrum, const char *what)
{
    if (deck->solver.taylor)
        return fixed_order(deck, spectrum, what);
    Taylor best = {HIGHEST_AUTOMATIC_ORDER, MOST_PARTS, NULL};
    for (int order = HIGHEST_AUTOMATIC_ORDER; order >= 3; order--)
        for (int parts = 1; can_be_stable(order) && parts * order <= best.parts * best.order; parts++)
            if (pow(spectrum.accurate / parts, order) / tgamma(order + 1) * error_weight(spectrum) <=
                    VELOCITY_ERROR &&
                is_stable(order, spectrum.fastest / parts, spectrum.damping / parts))
                best = (Taylor){order, parts, NULL};
    if (best.parts >= MOST_PARTS)
        fail(STATUS_BAD_INPUT, "%s: the step is far too long for %s", deck_place(deck, "solver", "cfl"),
             what);
    return best;
}

typedef struct {
    double loss, velocity;
} WaveError;

// What a step does wrong to a wave that turns by `phase` in it.
static WaveError wave_error(Taylor series, double phase)
{
    double complex z = I * (phase / series.parts), gain = 1, log_slope = 0;
    for (int f = 0; f < series.order / 2; f++) {
        SeriesFactor factor = series.factors[f];
        double complex value = 1 + factor.outer * z * (1 + factor.inner * z);
        gain *= value;
        log_slope += factor.outer * (1 + 2 * factor.inner * z) / value;
    }
    return (WaveError){series.parts * fabs(1 - cabs(gain)), fabs(creal(log_slope) - 1)};
}

static bool is_accurate(Taylor series, Spectrum spectrum, double cfl)
{
    WaveError error = wave_error(series, spectrum.accurate);
    double weight = error_weight(spectrum);
    return weight * error.velocity <= VELOCITY_ERROR && weight * error.loss <= LOSS &&
           weight * wave_error(series, EDGE * cfl).loss <= LOSS_AT_EDGE;
}

Taylor taylor_for(const Deck *deck, Spectrum spectrum, const char *what)
{
    Taylor best = plain_taylor(deck, spectrum, what);
    if (best.parts == 1)
        return best;
    for (const LongSeries *own = LONG_SERIES; own < LONG_SERIES + LONG_SERIES_COUNT; own++) {
        double parts = fmax(SPARE_REACH * spectrum.fastest / own->reach, spectrum.damping / own->damping);
        for (Taylor series = {own->degree, (int)fmax(1, ceil(parts)), own->factors};
             series.order * series.parts < best.order * best.parts; series.parts++)
            if (is_accurate(series, spectrum, deck->solver.cfl))
                best = series;
    }
    return best;
}

// Every series is accurate down to 16 cells per wavelength, for the field of a short bunch or a steep pulse.
static double resolved_wavenumber(const Grid *grid)
{
    return 2 * M_PI / (16 * grid->dz * (1 - grid->beta));
}

// A boosted wave has omega = c K + sqrt(K^2 + gamma^2 kr^2), with K = gamma^2 kz. c is beta, times what the
// interpolation between D and G leaves of the wave.
static double fastest_frequency(const Deck *deck, const Grid *grid, double radial)
{
    enum { SAMPLES = 64 };
    const Midpoint weights = midpoint_weights(deck->solver.order_z);
    double fastest = 0;
    for (int n = grid->beta > 0 ? 0 : SAMPLES; n <= SAMPLES; n++) {
        double phase = M_PI * n / SAMPLES, mixed = 0;
        double axial = pow(grid->gamma, 2) * seen_wavenumber(deck->solver.order_z, phase) / grid->dz;
        for (int j = 0; j < weights.pairs; j++)
            mixed += 2 * grid->beta * weights.value[j] * cos(phase * (j + 0.5));
        fastest = fmax(fastest, mixed * axial + hypot(axial, grid->gamma * radial));
    }
    return fastest;
}

Taylor maxwell_taylor(const Deck *deck, const Grid *grid, int mode)
{
    double accurate = resolved_wavenumber(grid),
           kz = seen_wavenumber(deck->solver.order_z, M_PI) / (grid->dz * (1 - grid->beta));
    for (int l = 0; l < deck->laser_count; l++)
        if (deck->lasers[l].model == MODEL_FIELD && mode <= deck->lasers[l].modes &&
            (mode > 0 || deck->lasers[l].modes > 1))
            accurate = fmax(accurate, fmin(kz, 2 * M_PI * UNIT_LENGTH / deck->lasers[l].wavelength));
    double fastest =
        fastest_frequency(deck, grid, largest_radial_wavenumber(grid, deck->solver.order_r, mode));
    char what[32];
    snprintf(what, sizeof what, "mode %d", mode);
    Spectrum spectrum = {fastest * grid->dt, wall_strength(grid) * grid->dt, accurate * grid->dt,
                         1 - grid->beta};
    // Where waves are damped, a bunch's B lags half a step behind its E, unless the current has its slope.
    return deck->solver.current == CURRENT_SLOPED ? taylor_for(deck, spectrum, what)
                                                  : plain_taylor(deck, spectrum, what);
}

// A wave exp(i k z) of the envelope has the frequencies +-sqrt((k0 + k)^2 + k_r^2 + chi) - k0. The fast
// branch, with the minus sign, is no part of the pulse but sets the stable step.
Taylor envelope_taylor(const Deck *deck, const Grid *grid, double carrier_shift)
{
    enum { SAMPLES = 64 };
    const LaserSettings *laser = deck_envelope(deck);
    Stencil first = centred_derivative(deck->solver.order_z, 1, grid->dz);
    Stencil second = centred_derivative(deck->solver.order_z, 2, grid->dz);
    double k0 = envelope_carrier(laser) + carrier_shift, gamma2 = grid->gamma * grid->gamma, fastest = 0;
    double radial = largest_radial_wavenumber(grid, deck->solver.order_r, 0);
    double across = radial * radial + largest_susceptibility(grid, laser, carrier_shift);
    for (int n = -SAMPLES; n <= SAMPLES; n++) {
        double kz = stencil_response(&first, M_PI * n / SAMPLES),
               kz2 = -stencil_response(&second, M_PI * n / SAMPLES);
        double middle = gamma2 * (grid->beta * kz - (1 - grid->beta) * k0);
        fastest = fmax(fastest,
                       fabs(middle) + sqrt(fmax(0, middle * middle + gamma2 * (kz2 + 2 * k0 * kz + across))));
    }
    double accurate =
        fmax(resolved_wavenumber(grid),
             fmin(M_PI / (grid->dz * (1 - grid->beta)), laser_wavenumber(laser) - envelope_carrier(laser)));
    double damping = envelope_wall_strength(grid, laser_wavenumber(laser) + carrier_shift);
    Spectrum spectrum = {fastest * grid->dt, damping * grid->dt, accurate * grid->dt, 1 - grid->beta};
    return taylor_for(deck, spectrum, "the envelope");
}
