#include "common/diagnostics/spectrum.h"

#include <stdlib.h>

#include "common/base/fail.h"
#include "common/diagnostics/light.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

enum { REFINEMENT = 8 };                  // of the wavenumbers, for a smooth curve
static const double FADED = 1e-4;         // of the laser spectrum's peak
static const double ENERGY_MARGIN = 1.05; // leaves the greatest energy inside the last bins

static double spectrum_bin_width(const Spectrum *spectrum)
{
    return (spectrum->range.high - spectrum->range.low) / spectrum->bins;
}

double spectrum_bin_centre(const Spectrum *spectrum, int bin)
{
    return spectrum->range.low + (bin + 0.5) * spectrum_bin_width(spectrum);
}

// Open ends come from `natural`, unless the other end lies beyond it.
static Spectrum spectrum_create(int bins, Range range, Range natural)
{
    if (range.low < 0 || range.high <= 0)
        fail(STATUS_BAD_INPUT, "--range: a spectrum has nothing below zero");
    if (isnan(range.low))
        range.low = natural.low >= range.high ? range.high / 2 : natural.low;
    if (isnan(range.high))
        range.high = natural.high <= range.low ? 2 * range.low : natural.high;
    return (Spectrum){bins, range, allocate((size_t)bins, sizeof(double))};
}

static void add_particle(const SeenParticle *particle, void *context)
{
    Spectrum *spectrum = context;
    double width = spectrum_bin_width(spectrum), place = (particle->energy - spectrum->range.low) / width;
    if (place >= 0 && place < spectrum->bins)
        spectrum->density[(int)place] += fabs(particle->charge) / width;
}

Spectrum energy_spectrum(const State *state, const ParticleChoice *choice, int bins, Range range)
{
    double greatest = particles_range(state, choice, particle_quantity_find("", "energy")).high;
    Range natural = {0, greatest > 0 ? ENERGY_MARGIN * greatest : ELECTRON_REST_ENERGY};
    Spectrum spectrum = spectrum_create(bins, range, natural);
    particles_visit(state, choice, add_particle, &spectrum);
    return spectrum;
}

// Converts a wavelength in m to a place among the wavenumbers, and back.
static double reciprocal(const LightShares *shares, double value)
{
    return 2 * M_PI * UNIT_LENGTH / (shares->dk * value);
}

// The energy per wavelength goes as k^2 times that per wavenumber.
static Range bright_range(const LightShares *shares, const LaserSettings *laser)
{
    double peak = 0;
    for (int j = 1; j < shares->count; j++)
        peak = fmax(peak, shares->energy[j] * j * j);
    if (!(peak > 0))
        return (Range){laser->wavelength / 2, 3 * laser->wavelength / 2};
    int first = 1, last = shares->count - 1;
    while (shares->energy[first] * first * first < FADED * peak)
        first++;
    while (shares->energy[last] * last * last < FADED * peak)
        last--;
    return (Range){reciprocal(shares, last + 0.5), reciprocal(shares, first - 0.5)};
}

// Between two places among the wavenumbers, with a density that is linear from each to the next.
static double energy_between(const LightShares *shares, double low, double high)
{
    double sum = 0;
    for (int j = (int)fmin(low, shares->count); j < high && j + 1 < shares->count; j++) {
        double from = fmax(low, j), to = fmin(high, j + 1), middle = (from + to) / 2 - j;
        sum += (to - from) * ((1 - middle) * shares->energy[j] + middle * shares->energy[j + 1]);
    }
    return sum;
}

Spectrum laser_spectrum(Simulation *sim, int bins, Range range)
{
    const Deck *deck = sim->state->deck;
    if (deck->laser_count == 0)
        fail(STATUS_BAD_INPUT, "--laser: the deck %s has no laser", deck->name);
    LightShares shares = light_shares(sim, REFINEMENT);
    Spectrum spectrum = spectrum_create(bins, range, bright_range(&shares, &deck->lasers[0]));
    double width = spectrum_bin_width(&spectrum);
    for (int bin = 0; bin < bins; bin++) {
        double shortest = spectrum.range.low + bin * width;
        double energy =
            energy_between(&shares, reciprocal(&shares, shortest + width), reciprocal(&shares, shortest));
        spectrum.density[bin] = energy * UNIT_ENERGY / width;
    }
    light_shares_free(&shares);
    return spectrum;
}
