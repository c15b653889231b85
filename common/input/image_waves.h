// From a pulse in space to the pulse in time that passes a plane, through vacuum.
#pragma once

#include "common/input/pulse_image.h"

// One harmonic on the plane: u_n = sum of amplitude J_n(kr r) exp(-i omega t), for abs(t) < period / 2.
typedef struct {
    int radial_count, frequency_count;
    double *kr, *omega;
    double complex *amplitude; // [kr][omega]
} ImageWaves;

typedef struct {
    double z, radius; // of the plane, and within which the sum holds
    double delay;     // from the image's moment to t = 0
    double period;
} Passage;

ImageWaves image_waves(const PulseImage *image, int n, Passage passage);
void image_waves_free(ImageWaves *waves);

// On the plane through its centre. It needs an image that has light. The caller frees the values.
LaserPlane plane_of_image(const PulseImage *image);
