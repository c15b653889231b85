// A pulse as it lies in space at one moment, in the code's units, on rows at r = (k + 1/2) dr:
//     E = Re( p exp(i k0 z) sum over n of u_n(r, z) exp(i n theta) ),    for abs(n) < modes.
// It travels towards +z.
#pragma once

#include <complex.h>
#include <stdint.h>

#include "common/input/laser_plane.h"

typedef struct {
    int nr, nz;
    double dr, dz, z_first;
} ImageGrid;

typedef struct {
    ImageGrid grid;
    int modes;
    double k0;              // the mean wavenumber; 0 if there is no light
    double complex p[2];    // of unit length
    double complex *values; // [n + modes - 1][r][z]; release them with free()
    double left_out;        // the share of the light that has the other polarization
    uint64_t hash;          // of the samples that it was made from
} PulseImage;

static inline double complex *image_row(const PulseImage *image, int n, int row)
{
    return image->values + ((size_t)(n + image->modes - 1) * image->grid.nr + row) * image->grid.nz;
}

// From Er and Etheta as [slot][r][z], in two or more modes. The wake is filtered out.
PulseImage image_of_field(ImageGrid grid, int modes, const double *er, const double *et);

// From E = Re(p u exp(i carrier z)), with u as [r][z].
PulseImage image_of_envelope(ImageGrid grid, double carrier, const double complex p[2],
                             const double complex *u);

PulseImage image_copy(const PulseImage *image);

// How much of a wave counts as light beside a pulse of k0, and not as wake.
double light_share(double k, double k0);

// From the vector potential to E, which is its slope along z; and back. The second keeps only the waves
// within `half_band` of k0.
void image_differentiate(PulseImage *image);
void image_integrate(PulseImage *image, double half_band);

// u_n exp(i k0 z) at any place. It is 0 outside the image.
double complex image_at(const PulseImage *image, int n, double r, double z);

// The integral of the mean of E^2, in one harmonic and within these bounds.
double image_energy(const PulseImage *image, int n, double r_max, double z_min, double z_max);

// For each of the nz wavenumbers of a transform along z: the energy, on any scale. The caller frees them.
double *image_spectrum(const PulseImage *image);
double image_wavenumber(const PulseImage *image, int q);
