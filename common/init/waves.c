#include "common/init/waves.h"

#include <math.h>
#include <stdlib.h>

#include <fftw3.h>

#include "common/base/fail.h"
#include "common/base/special.h"
#include "common/deck/source.h"
#include "common/init/gaussian.h"
#include "common/init/profiles.h"
#include "kernels/base/memory.h"

enum { MOST_SAMPLES = 1 << 18, RUN = 32 };

// Of the strongest wave's energy. Weaker ones are dropped.
static const double NEGLIGIBLE = 1e-13;

// The sine of the steepest angle to the axis that is kept.
static const double STEEPEST = 0.9;

static double square(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

// The spectrum of each of the plane's radii.
typedef struct {
    int count;
    double period, *omega;
    double complex *values; // [r][omega]
} Spectra;

static double chirp_phase(const LaserSettings *laser, double detuning)
{
    double offset = detuning / UNIT_TIME;
    return (laser->gdd / 2 + laser->tod / 6 * offset) * offset * offset;
}

// The pulse must fit in one period about its centre, with the delays of its chirp and of its outer rays.
static int padded_length(const Deck *deck, const LaserSettings *laser, const LaserPlane *plane, double radius)
{
    double band = fmin(M_PI / plane->dt, laser->file.path ? INFINITY : 8 * SPEED_OF_LIGHT / laser->length);
    double chirp = 2 * fabs(laser->gdd) * band + fabs(laser->tod) * band * band;
    double span = chirp + 2 * fmax(plane->dt - plane->t_first, plane->t_first + plane->nt * plane->dt);
    double distance = fabs(laser->z - laser->focus) / UNIT_LENGTH + span / 2 / UNIT_TIME;
    double rays = fmin(2 * fmin(radius, distance), radius * radius / distance);
    double length = (span + rays * UNIT_TIME) / plane->dt;
    if (length > MOST_SAMPLES)
        fail(STATUS_BAD_INPUT, "%s: the pulse would need more than the limit of %d samples in time",
             deck_place(deck, laser->section, chirp > 0 ? "gdd" : "length"), MOST_SAMPLES);
    return (int)length + 1;
}

// With `kept` it stores those frequencies in the spectra. Without, it adds each one's energy to `energy`.
static void transform_rows(const LaserPlane *plane, int harmonic, int length, const int *kept,
                           Spectra *spectra, double *energy)
{
    double complex *series = allocate((size_t)length, sizeof *series);
    fftw_plan plan = fftw_plan_dft_1d(length, series, series, FFTW_BACKWARD, FFTW_ESTIMATE);
    for (int k = 0; k < plane->nr; k++) {
        for (int i = 0; i < length; i++)
            series[i] = i < plane->nt ? plane_series(plane, harmonic, k)[i] / (UNIT_E * length) : 0;
        fftw_execute(plan);
        for (int w = 0; w < spectra->count && kept; w++)
            spectra->values[(ptrdiff_t)k * spectra->count + w] = series[kept[w]];
        for (int q = 0; q < length && !kept; q++)
            energy[q] += (k + 0.5) * square(series[q]);
    }
    fftw_destroy_plan(plan);
    free(series);
}

static Spectra spectra_of(const LaserSettings *laser, const LaserPlane *plane, int harmonic, int length)
{
    Spectra spectra = {.period = length * plane->dt / UNIT_TIME,
                       .omega = allocate((size_t)length, sizeof(double))};
    double *energy = allocate((size_t)length, sizeof *energy), carrier = plane->omega * UNIT_TIME;
    int *kept = allocate((size_t)length, sizeof *kept);
    transform_rows(plane, harmonic, length, NULL, &spectra, energy);
    double least = NEGLIGIBLE * largest_of(energy, length);
    for (int q = 0; q < length; q++) {
        double omega = carrier + 2 * M_PI * (2 * q < length ? q : q - length) / spectra.period;
        if (energy[q] > least && omega > carrier / 10) {
            kept[spectra.count] = q;
            spectra.omega[spectra.count++] = omega;
        }
    }
    spectra.values = allocate((size_t)plane->nr * spectra.count, sizeof *spectra.values);
    transform_rows(plane, harmonic, length, kept, &spectra, NULL);
    for (int w = 0; w < spectra.count; w++) {
        double detuning = spectra.omega[w] - carrier;
        double complex turn =
            cexp(I * (detuning * plane->t_first / UNIT_TIME + chirp_phase(laser, detuning)));
        for (int k = 0; k < plane->nr; k++)
            spectra.values[(ptrdiff_t)k * spectra.count + w] *= turn;
    }
    free(energy);
    free(kept);
    return spectra;
}

// The integral of J_n(kr r) u(r) r dr is the sum of weights[k] u[k]: Gauss's rule, on the interpolating
// polynomials.
static void projection_weights(const LaserPlane *plane, const NodeWeights *nodes, int n, double kr,
                               double *weights)
{
    double dr = plane->dr / UNIT_LENGTH;
    for (int point = 0; point < 3 * (plane->nr - 1); point++) {
        double r = 0;
        for (int i = 0; i < nodes[point].count; i++)
            r += nodes[point].weight[i] * (plane->r_first / UNIT_LENGTH + (nodes[point].first + i) * dr);
        double width = dr + (point < 3 ? plane->r_first / UNIT_LENGTH : 0);
        double share = (point % 3 == 1 ? 8 : 5) / 18.0 * width * r * jn(n, kr * r);
        for (int i = 0; i < nodes[point].count; i++)
            weights[nodes[point].first + i] += share * nodes[point].weight[i];
    }
}

// Three in each interval. The first interval reaches to the axis.
static NodeWeights *gauss_nodes(const LaserPlane *plane)
{
    NodeWeights *nodes = allocate((size_t)3 * plane->nr, sizeof *nodes);
    for (int point = 0; point < 3 * (plane->nr - 1); point++) {
        int interval = point / 3;
        double from = interval > 0 ? interval : -plane->r_first / plane->dr;
        nodes[point] =
            nodes_around(from + (interval + 1 - from) * (0.5 + (point % 3 - 1) * sqrt(0.15)), plane->nr);
    }
    return nodes;
}

// The Fourier-Bessel series inside `radius`.
static void project(Waves *waves, const LaserPlane *plane, const Spectra *spectra, double radius)
{
    int n = abs(waves->harmonic), count = spectra->count;
    NodeWeights *nodes = gauss_nodes(plane);
    waves->amplitude = allocate((size_t)waves->radial_count * count, sizeof *waves->amplitude);
#pragma omp parallel for schedule(dynamic)
    for (int j = 0; j < waves->radial_count; j++) {
        double *weights = allocate((size_t)plane->nr, sizeof *weights),
               norm = pow(radius * jn(n + 1, waves->kr[j] * radius), 2) / 2;
        projection_weights(plane, nodes, n, waves->kr[j], weights);
        for (int k = 0; k < plane->nr; k++)
            for (int w = 0; w < count; w++)
                waves->amplitude[(ptrdiff_t)j * count + w] +=
                    weights[k] / norm * spectra->values[(ptrdiff_t)k * count + w];
        free(weights);
    }
    free(nodes);
}

static void drop_negligible(Waves *waves)
{
    ptrdiff_t count = waves->frequency_count, all = waves->radial_count * count, last = -1;
    double strongest = 0;
    for (ptrdiff_t n = 0; n < all; n++)
        strongest = fmax(strongest, square(waves->amplitude[n]) / waves->kr[n / count]);
    for (ptrdiff_t n = 0; n < all; n++) {
        double kr = waves->kr[n / count];
        if (square(waves->amplitude[n]) / kr > NEGLIGIBLE * strongest &&
            kr < STEEPEST * waves->omega[n % count])
            last = n;
        else
            waves->amplitude[n] = 0;
    }
    waves->radial_count = last < 0 ? 0 : (int)(last / count) + 1;
}

// A ray that is steeper than `reach` over the distance misses the grid. Within twice that reach, none of the
// others comes back to it from the edge of the series.
Waves waves_of(const State *state, const LaserSettings *laser, const LaserPlane *plane, int harmonic)
{
    const Grid *grid = &state->grid;
    double reach = grid->r_staggered[grid->rows - 1] + plane->nr * plane->dr / UNIT_LENGTH,
           carrier = plane->omega * UNIT_TIME;
    double slope = fmin(1, reach * UNIT_LENGTH / fabs(laser->z - laser->focus));
    double finest = laser->file.path ? M_PI / plane->dr : 2 * (4 + profile_width(laser, true)) / laser->waist;
    double highest = fmin(fmin(M_PI / grid->dr, finest * UNIT_LENGTH), 1.5 * carrier * slope);
    Spectra spectra = spectra_of(laser, plane, harmonic, padded_length(state->deck, laser, plane, reach));
    Waves waves = {laser,
                   harmonic,
                   .frequency_count = spectra.count,
                   .omega = spectra.omega,
                   .period = spectra.period,
                   .kr = allocate((size_t)(highest * 2 * reach / 3) + 2, sizeof(double))};
    double zero = next_bessel_zero(abs(harmonic), 0);
    while (zero < highest * 2 * reach && spectra.count > 0) {
        waves.kr[waves.radial_count++] = zero / (2 * reach);
        zero = next_bessel_zero(abs(harmonic), zero);
    }
    project(&waves, plane, &spectra, 2 * reach);
    drop_negligible(&waves);
    // A file gives E, but the formula of an envelope or a potential gives a itself.
    for (int n = 0;
         n < waves.radial_count * waves.frequency_count && laser->model != MODEL_FIELD && !laser->file.path;
         n++)
        waves.amplitude[n] *= waves.omega[n % waves.frequency_count] / laser_wavenumber(laser);
    free(spectra.values);
    return waves;
}

void waves_free(Waves *waves)
{
    free(waves->kr);
    free(waves->omega);
    free(waves->amplitude);
}

double complex wave_delay(const Waves *waves, int j, int w)
{
    const LaserSettings *laser = waves->laser;
    double travelled = direction_sign(laser->direction) * (laser->z - laser->focus) / UNIT_LENGTH;
    double omega = waves->omega[w], kr = waves->kr[j],
           lag = kr * kr / (omega + sqrt(omega * omega - kr * kr));
    return cexp(-I * lag * travelled);
}

// The columns of one image of the pulse, in whole runs. They are counted from the box's lower edge at step 0,
// so that a column's bits do not depend on where a loop begins.
typedef struct {
    int64_t first;
    int runs;
    double z_origin, dz; // z - (the pulse's centre) at column 0; and the step
} Line;

static void add_wave(const Line *line, double complex amplitude, double kz, double complex *sums)
{
    double complex turn[RUN] = {1, cexp(I * kz * line->dz)};
    for (int i = 2; i < RUN; i++)
        turn[i] = turn[i / 2] * turn[i - i / 2];
    for (int run = 0; run < line->runs; run++) {
        double complex start =
            amplitude * cexp(I * kz * (line->z_origin + (double)(line->first + run * RUN) * line->dz));
        for (int i = 0; i < RUN; i++)
            sums[run * RUN + i] += (creal(start) * creal(turn[i]) - cimag(start) * cimag(turn[i])) +
                                   I * (creal(start) * cimag(turn[i]) + cimag(start) * creal(turn[i]));
    }
}

// Adds every frequency of one radial wavenumber to a row of the grid's columns.
static void add_frequencies(const Waves *waves, int j, const State *state, WaveFactor *factor, double centre,
                            double shift, double complex *row)
{
    const Grid *grid = &state->grid;
    const LaserSettings *laser = waves->laser;
    int direction = direction_sign(laser->direction), skipped = wrapped(state_first_cell(state), RUN);
    const Line line = {state_first_cell(state) - skipped, groups_of(RUN, skipped + grid->columns),
                       grid_z_origin(grid, &state->clock) + (0.5 + shift) * grid->dz - centre, grid->dz};
    double complex *sums = allocate((size_t)line.runs * RUN, sizeof *sums);
    double kr = waves->kr[j];
    for (int w = 0; w < waves->frequency_count; w++) {
        double complex amplitude = waves->amplitude[(ptrdiff_t)j * waves->frequency_count + w];
        double omega = waves->omega[w], kz = sqrt(omega * omega - kr * kr);
        if (amplitude != 0)
            add_wave(&line,
                     amplitude * factor((Wavevector){omega, kr, direction * kz}, state) *
                         wave_delay(waves, j, w),
                     direction * kz, sums);
    }
    for (int i = 0; i < grid->columns; i++) {
        double z = state_column_z(state, i) + shift * grid->dz;
        if (fabs(z - centre) < waves->period / 2)
            row[i] += pulse_taper(grid, z) * sums[skipped + i];
    }
    free(sums);
}

double complex *waves_sum(const Waves *waves, const State *state, WaveFactor *factor, const double *radii,
                          double shift)
{
    const Grid *grid = &state->grid;
    ptrdiff_t columns = grid->columns;
    double complex *along = allocate((size_t)(waves->radial_count * columns), sizeof *along);
    double complex *sum = allocate((size_t)(grid->rows * columns), sizeof *sum);
#pragma omp parallel for schedule(dynamic)
    for (int j = 0; j < waves->radial_count; j++)
        for (int image = -grid->periodic; image <= grid->periodic; image++)
            add_frequencies(waves, j, state, factor,
                            waves->laser->z / UNIT_LENGTH + image * grid->nz * grid->dz, shift,
                            along + j * columns);
#pragma omp parallel for schedule(dynamic)
    for (int k = 0; k < grid->rows; k++)
        for (int j = 0; j < waves->radial_count; j++) {
            double across = jn(abs(waves->harmonic), waves->kr[j] * radii[k]);
            for (int i = 0; i < columns; i++)
                sum[k * columns + i] += across * along[j * columns + i];
        }
    free(along);
    return sum;
}
