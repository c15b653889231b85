// A paraxial Gaussian pulse at step 0, in the code's units. With xi the distance ahead of its centre,
//     E = a0 k0 Re( p beam(r, z) envelope(xi) exp(i k0 xi) ).
#pragma once

#include <complex.h>

#include "common/state/grid.h"

typedef struct {
    double a0, k0, waist, length, z, focus, phase;
    double complex px, py;
    int direction; // with -1 the rest describes its mirror image about its centre
} Gaussian;

typedef struct {
    double complex value, slope; // the slope is along z
} Beam;

// Any other pulse is a sum of waves: see waves.h.
bool is_plain_gaussian(const LaserSettings *settings);

Gaussian gaussian_of(const LaserSettings *settings);
double gaussian_rayleigh_length(const Gaussian *pulse);

Beam gaussian_beam(const Gaussian *pulse, double r, double z);
double complex gaussian_envelope(const Gaussian *pulse, double xi);

// xi at z: in a periodic box, from the nearest image of the centre.
double gaussian_offset(const Gaussian *pulse, const Grid *grid, double z);

// layer_taper() at z, at step 0.
double pulse_taper(const Grid *grid, double z);
