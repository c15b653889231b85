#include "common/input/pulse_image.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <fftw3.h>

#include "common/base/hash.h"
#include "kernels/base/memory.h"

static double square(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

static size_t image_rows(const PulseImage *image)
{
    return (size_t)(2 * image->modes - 1) * image->grid.nr;
}

static PulseImage empty_image(ImageGrid grid, int modes)
{
    PulseImage image = {grid, modes, .p = {1, 0}};
    image.values = allocate(image_rows(&image) * grid.nz, sizeof *image.values);
    return image;
}

PulseImage image_copy(const PulseImage *image)
{
    PulseImage copy = *image;
    size_t count = image_rows(image) * image->grid.nz;
    copy.values = memcpy(allocate(count, sizeof *copy.values), image->values, count * sizeof *copy.values);
    return copy;
}

static void transform(PulseImage *image, int sign)
{
    int nz = image->grid.nz;
    fftw_plan plan = fftw_plan_many_dft(1, &nz, (int)image_rows(image), image->values, NULL, 1, nz,
                                        image->values, NULL, 1, nz, sign, FFTW_ESTIMATE);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
}

static void scale_columns(PulseImage *image, const double complex *factor)
{
    for (size_t n = 0; n < image_rows(image) * image->grid.nz; n++)
        image->values[n] *= factor[n % image->grid.nz];
}

typedef double complex Response(double k, double k0, double setting);

static void filter(PulseImage *image, Response *response, double k0, double setting)
{
    double complex *factor = allocate((size_t)image->grid.nz, sizeof *factor);
    for (int q = 0; q < image->grid.nz; q++)
        factor[q] = response(image_wavenumber(image, q), k0, setting) / image->grid.nz;
    transform(image, FFTW_FORWARD);
    scale_columns(image, factor);
    transform(image, FFTW_BACKWARD);
    free(factor);
}

double image_wavenumber(const PulseImage *image, int q)
{
    int nz = image->grid.nz;
    return image->k0 + 2 * M_PI * (2 * q < nz ? q : q - nz) / (nz * image->grid.dz);
}

double *image_spectrum(const PulseImage *image)
{
    const ImageGrid grid = image->grid;
    PulseImage waves = image_copy(image);
    transform(&waves, FFTW_FORWARD);
    double *energy = allocate((size_t)grid.nz, sizeof *energy);
    for (size_t row = 0; row < image_rows(image); row++)
        for (int q = 0; q < grid.nz; q++)
            energy[q] += ((double)(row % grid.nr) + 0.5) * square(waves.values[row * grid.nz + q]);
    free(waves.values);
    return energy;
}

// Of abs(k), or 0 with no light.
static double mean_wavenumber(const PulseImage *image)
{
    double *energy = image_spectrum(image), sum = 0, moment = 0;
    for (int q = 0; q < image->grid.nz; q++) {
        sum += energy[q];
        moment += energy[q] * fabs(image_wavenumber(image, q));
    }
    free(energy);
    return sum > 0 ? moment / sum : 0;
}

// The values then vary slowly, and can be interpolated.
static void take_out_carrier(PulseImage *image)
{
    double k0 = mean_wavenumber(image);
    double complex *factor = allocate((size_t)image->grid.nz, sizeof *factor);
    for (int i = 0; i < image->grid.nz; i++)
        factor[i] = cexp(I * (image->k0 - k0) * (image->grid.z_first + i * image->grid.dz));
    scale_columns(image, factor);
    image->k0 = k0;
    free(factor);
}

double light_share(double k, double k0)
{
    return erfc((0.3 - k / k0) / 0.06) / 2;
}

static double complex analytic_light(double k, double k0, double unused)
{
    (void)unused;
    return k > 0 ? 2 * light_share(k, k0) : 0;
}

// The part of a real field that goes as exp(i m theta).
static double complex harmonic_of(ImageGrid grid, const double *slots, int m, size_t node)
{
    size_t plane = (size_t)grid.nr * grid.nz, sine = 2 * (size_t)abs(m) * plane + node;
    return m == 0 ? slots[node] : (slots[sine - plane] - (m > 0 ? I : -I) * slots[sine]) / 2;
}

// Keeps, in `x`, the polarization that has the most energy.
static void project_on_polarization(PulseImage *x, const PulseImage *y)
{
    size_t count = image_rows(x) * x->grid.nz;
    double xx = 0, yy = 0;
    double complex xy = 0;
    for (size_t n = 0; n < count; n++) {
        size_t row = n / x->grid.nz % x->grid.nr;
        double r = (double)row + 0.5;
        xx += r * square(x->values[n]);
        yy += r * square(y->values[n]);
        xy += r * x->values[n] * conj(y->values[n]);
    }
    double most = (xx + yy) / 2 + hypot((xx - yy) / 2, cabs(xy));
    double complex px = xx >= yy ? most - yy : xy, py = xx >= yy ? conj(xy) : most - xx;
    double norm = hypot(cabs(px), cabs(py));
    if (norm > 0) {
        x->p[0] = px / norm;
        x->p[1] = py / norm;
        x->left_out = fmax(0, 1 - most / (xx + yy));
    }
    for (size_t n = 0; n < count; n++)
        x->values[n] = conj(x->p[0]) * x->values[n] + conj(x->p[1]) * y->values[n];
}

// Ex +- i Ey is (Er +- i Et) exp(+-i theta). A wake has little Et, so that gives the pulse's wavenumber.
PulseImage image_of_field(ImageGrid grid, int modes, const double *er, const double *et)
{
    size_t plane = (size_t)grid.nr * grid.nz, all = (size_t)(2 * modes - 1) * plane;
    PulseImage azimuthal = empty_image(grid, modes);
    for (size_t n = 0; n < all; n++)
        azimuthal.values[n] = et[n];
    double k0 = mean_wavenumber(&azimuthal);
    free(azimuthal.values);

    PulseImage x = empty_image(grid, modes - 1);
    x.hash = hash_bytes(hash_bytes(EMPTY_HASH, er, all * sizeof *er), et, all * sizeof *et);
    if (k0 == 0)
        return x;
    PulseImage y = empty_image(grid, modes - 1);
    for (int n = 1 - x.modes; n < x.modes; n++)
        for (size_t node = 0; node < plane; node++) {
            double complex plus = harmonic_of(grid, er, n - 1, node) + I * harmonic_of(grid, et, n - 1, node),
                           minus =
                               harmonic_of(grid, er, n + 1, node) - I * harmonic_of(grid, et, n + 1, node);
            image_row(&x, n, 0)[node] = (plus + minus) / 2;
            image_row(&y, n, 0)[node] = -I * (plus - minus) / 2;
        }
    filter(&x, analytic_light, k0, 0);
    filter(&y, analytic_light, k0, 0);
    project_on_polarization(&x, &y);
    free(y.values);
    take_out_carrier(&x);
    return x;
}

PulseImage image_of_envelope(ImageGrid grid, double carrier, const double complex p[2],
                             const double complex *u)
{
    PulseImage image = empty_image(grid, 1);
    size_t plane = (size_t)grid.nr * grid.nz;
    double norm = hypot(cabs(p[0]), cabs(p[1]));
    image.k0 = carrier;
    image.hash = hash_bytes(EMPTY_HASH, u, plane * sizeof *u);
    for (int c = 0; c < 2; c++)
        image.p[c] = p[c] / norm;
    for (size_t node = 0; node < plane; node++)
        image.values[node] = norm * u[node];
    take_out_carrier(&image);
    return image;
}

static double complex slope(double k, double k0, double unused)
{
    (void)k0, (void)unused;
    return I * k;
}

static double complex integral(double k, double k0, double half_band)
{
    return k > k0 / 10 && fabs(k - k0) <= half_band ? -I / k : 0;
}

void image_differentiate(PulseImage *image)
{
    filter(image, slope, image->k0, 0);
    take_out_carrier(image);
}

void image_integrate(PulseImage *image, double half_band)
{
    filter(image, integral, image->k0, half_band);
}

double complex image_at(const PulseImage *image, int n, double r, double z)
{
    const ImageGrid grid = image->grid;
    double column = (z - grid.z_first) / grid.dz;
    if (r > grid.nr * grid.dr || column < -0.5 || column > grid.nz - 0.5)
        return 0;
    const NodeWeights across = nodes_around(r / grid.dr - 0.5, grid.nr),
                      along = nodes_around(column, grid.nz);
    double complex sum = 0;
    for (int k = 0; k < across.count; k++)
        for (int i = 0; i < along.count; i++)
            sum +=
                across.weight[k] * along.weight[i] * image_row(image, n, across.first + k)[along.first + i];
    return sum * cexp(I * image->k0 * z);
}

double image_energy(const PulseImage *image, int n, double r_max, double z_min, double z_max)
{
    const ImageGrid grid = image->grid;
    double sum = 0;
    for (int k = 0; k < grid.nr && (k + 0.5) * grid.dr < r_max; k++)
        for (int i = 0; i < grid.nz; i++)
            if (grid.z_first + i * grid.dz > z_min && grid.z_first + i * grid.dz < z_max)
                sum += (k > 0 ? k + 0.5 : 11.0 / 24) * square(image_row(image, n, k)[i]);
    return M_PI * grid.dr * grid.dr * grid.dz * sum;
}
