// One harmonic of a pulse, as a sum of the waves J_n(kr r) exp(i n theta + i kz z - i omega t). Each solves
// the wave equation, so the sum carries the field of a plane to the grid at step 0, over any distance in
// vacuum.
#pragma once

#include "common/input/laser_plane.h"
#include "common/state/state.h"

typedef struct {
    double omega, kr, kz;
} Wavevector;

typedef struct {
    const LaserSettings *laser;
    int harmonic;
    int radial_count, frequency_count;
    double *kr, *omega;
    double complex *amplitude; // [kr][omega], of E where the centre passes the plane
    double period;             // after which the sum repeats along z
} Waves;

Waves waves_of(const State *state, const LaserSettings *laser, const LaserPlane *plane, int harmonic);
void waves_free(Waves *waves);

// The factor by which wave (j, w) falls behind light, from the pulse's plane to its centre.
double complex wave_delay(const Waves *waves, int j, int w);

// What turns a wave's E into another quantity.
typedef double complex WaveFactor(Wavevector wave, const State *state);

// That quantity as [row][column], at these radii and `shift` cells from the primary columns. The caller frees
// it.
double complex *waves_sum(const Waves *waves, const State *state, WaveFactor *factor, const double *radii,
                          double shift);
