#include "common/input/image_waves.h"

#include <math.h>
#include <stdlib.h>

#include "common/base/special.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

// Of the energy: what may be cut from each end of the spectrum along z, and from that along r.
static const double NEGLIGIBLE = 1e-6;

// The sine of the steepest angle to the axis that is kept.
static const double STEEPEST = 0.7;

// The wavenumbers along z that hold the light.
static void find_band(const PulseImage *image, double band[2])
{
    int nz = image->grid.nz;
    double *energy = image_spectrum(image), all = 0, below = 0;
    for (int q = 0; q < nz; q++)
        all += energy[q];
    band[0] = band[1] = image->k0;
    for (int n = 0; n < nz; n++) {
        int q = (n + (nz + 1) / 2) % nz;
        if (below + energy[q] > NEGLIGIBLE * all && below < (1 - NEGLIGIBLE) * all) {
            band[0] = fmin(band[0], image_wavenumber(image, q));
            band[1] = fmax(band[1], image_wavenumber(image, q));
        }
        below += energy[q];
    }
    band[0] = fmax(band[0], image->k0 / 10);
    free(energy);
}

// Adds to `line` the coefficient of J_n(kr r) in each column, by Gauss's rule in each row. Returns its
// energy.
static double project_across(const PulseImage *image, int n, double kr, double radius, double complex *line)
{
    const ImageGrid grid = image->grid;
    double *weights = allocate((size_t)grid.nr, sizeof *weights), energy = 0;
    double norm = pow(radius * jn(abs(n) + 1, kr * radius), 2) / 2;
    for (int k = 0; k < grid.nr; k++)
        for (int point = -1; point <= 1; point++) {
            double place = k + point * sqrt(0.15), r = (place + 0.5) * grid.dr;
            double share = (point ? 5 : 8) / 18.0 * grid.dr * r * jn(abs(n), kr * r) / norm;
            const NodeWeights nodes = nodes_around(place, grid.nr);
            for (int i = 0; i < nodes.count; i++)
                weights[nodes.first + i] += share * nodes.weight[i];
        }
    for (int k = 0; k < grid.nr; k++)
        for (int i = 0; i < grid.nz; i++)
            line[i] += weights[k] * image_row(image, n, k)[i];
    for (int i = 0; i < grid.nz; i++)
        energy += norm * creal(line[i] * conj(line[i]));
    free(weights);
    return energy;
}

// The line's Fourier integral at the wave's kz, times dkz / 2 pi, and carried to the plane.
static double complex amplitude_of(const PulseImage *image, const double complex *line, double kr,
                                   double omega, Passage passage)
{
    const ImageGrid grid = image->grid;
    if (kr >= STEEPEST * omega)
        return 0;
    double kz = sqrt(omega * omega - kr * kr);
    if (fabs(kz - image->k0) * grid.dz >= M_PI)
        return 0;
    double complex turn = cexp(-I * (kz - image->k0) * grid.dz), sum = 0;
    for (int i = grid.nz - 1; i >= 0; i--)
        sum = sum * turn + line[i];
    double phase = image->k0 * grid.z_first + kz * (passage.z - grid.z_first) - omega * passage.delay;
    return sum * grid.dz * omega / (kz * passage.period) * cexp(I * phase);
}

ImageWaves image_waves(const PulseImage *image, int n, Passage passage)
{
    const ImageGrid grid = image->grid;
    double band[2], spacing = 2 * M_PI / passage.period;
    find_band(image, band);
    double radius = 1.5 * fmax(passage.radius, grid.nr * grid.dr),
           highest = fmin(0.8 * M_PI / grid.dr, STEEPEST * image->k0);
    size_t most = (size_t)(highest * radius / 3) + 2;
    ImageWaves waves = {.frequency_count = (int)((band[1] - band[0] + image->k0 / 50) / spacing) + 4,
                        .kr = allocate(most, sizeof(double))};
    waves.omega = allocate((size_t)waves.frequency_count, sizeof(double));
    for (int w = 0; w < waves.frequency_count; w++)
        waves.omega[w] = fmax(band[0] - spacing, band[0] / 2) + w * spacing;

    double complex *lines = allocate(most * grid.nz, sizeof *lines);
    double *energy = allocate(most, sizeof *energy), all = 0, dropped = 0;
    double zero = next_bessel_zero(abs(n), 0);
    while (zero < highest * radius) {
        int j = waves.radial_count++;
        waves.kr[j] = zero / radius;
        all += energy[j] = project_across(image, n, waves.kr[j], radius, lines + (ptrdiff_t)j * grid.nz);
        zero = next_bessel_zero(abs(n), zero);
    }
    while (waves.radial_count > 0 && dropped + energy[waves.radial_count - 1] <= NEGLIGIBLE * all / 100)
        dropped += energy[--waves.radial_count];

    waves.amplitude =
        allocate((size_t)waves.radial_count * waves.frequency_count + 1, sizeof *waves.amplitude);
#pragma omp parallel for schedule(dynamic)
    for (int j = 0; j < waves.radial_count; j++)
        for (int w = 0; w < waves.frequency_count; w++)
            waves.amplitude[(ptrdiff_t)j * waves.frequency_count + w] =
                amplitude_of(image, lines + (ptrdiff_t)j * grid.nz, waves.kr[j], waves.omega[w], passage);
    free(lines);
    free(energy);
    return waves;
}

void image_waves_free(ImageWaves *waves)
{
    free(waves->kr);
    free(waves->omega);
    free(waves->amplitude);
}

static double centre_of(const PulseImage *image)
{
    const ImageGrid grid = image->grid;
    double sum = 0, moment = 0;
    for (int n = 1 - image->modes; n < image->modes; n++)
        for (int k = 0; k < grid.nr; k++)
            for (int i = 0; i < grid.nz; i++) {
                double energy = (k + 0.5) * pow(cabs(image_row(image, n, k)[i]), 2);
                sum += energy;
                moment += energy * i;
            }
    return grid.z_first + moment / sum * grid.dz;
}

static void sum_on_plane(const ImageWaves *waves, int n, LaserPlane *plane)
{
    double complex *spectrum = allocate((size_t)waves->frequency_count, sizeof *spectrum);
    for (int k = 0; k < plane->nr; k++) {
        for (int w = 0; w < waves->frequency_count; w++)
            spectrum[w] = 0;
        for (int j = 0; j < waves->radial_count; j++) {
            double across = UNIT_E * jn(abs(n), waves->kr[j] * k * plane->dr / UNIT_LENGTH);
            for (int w = 0; w < waves->frequency_count; w++)
                spectrum[w] += across * waves->amplitude[(ptrdiff_t)j * waves->frequency_count + w];
        }
        for (int w = 0; w < waves->frequency_count; w++) {
            double detuning = waves->omega[w] / UNIT_TIME - plane->omega;
            double complex value = spectrum[w] * cexp(-I * detuning * plane->t_first),
                           turn = cexp(-I * detuning * plane->dt);
            for (int i = 0; i < plane->nt; i++, value *= turn)
                plane_series(plane, n, k)[i] += value;
        }
    }
    free(spectrum);
}

LaserPlane plane_of_image(const PulseImage *image)
{
    const ImageGrid grid = image->grid;
    double band[2], length = grid.nz * grid.dz, centre = centre_of(image);
    find_band(image, band);
    double period = 1.1 * length, middle = centre - (grid.z_first + length / 2);
    int nt = (int)(1.5 * period * fmax(band[1] - image->k0, image->k0 - band[0]) / M_PI) + 16;
    LaserPlane plane = {.modes = image->modes,
                        .nr = grid.nr + 1,
                        .nt = nt,
                        .dr = grid.dr * UNIT_LENGTH,
                        .t_first = (middle - period / 2) * UNIT_TIME,
                        .dt = period / nt * UNIT_TIME,
                        .omega = image->k0 / UNIT_TIME,
                        .px = image->p[0],
                        .py = image->p[1]};
    plane_allocate(&plane);
    for (int n = 1 - plane.modes; n < plane.modes; n++) {
        ImageWaves waves = image_waves(image, n, (Passage){centre, .period = period});
        sum_on_plane(&waves, n, &plane);
        image_waves_free(&waves);
    }
    plane_centre(&plane);
    return plane;
}
