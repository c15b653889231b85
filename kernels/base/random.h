// Counter-based random numbers: a draw depends on its seed, purpose and counter, and on nothing before it.
#pragma once

#include <math.h>
#include <stdint.h>

#include <Random123/philox.h>

#include "kernels/base/real.h"

typedef enum {
    RANDOM_RING_ANGLE,
    RANDOM_THERMAL,
    RANDOM_BEAM,
    RANDOM_IONIZATION,
    RANDOM_SAMPLE
} RandomPurpose;

typedef struct {
    double value[4];
} Random;

// Between 0 and 1, for something that is drawn at each step, and maybe several times.
HOST_DEVICE Random random_at_step(uint64_t seed, RandomPurpose purpose, uint64_t counter, uint64_t step,
                                  uint64_t draw)
{
    philox4x64_ctr_t place = {{counter, step, draw}};
    philox4x64_key_t key = {{seed, (uint64_t)purpose}};
    philox4x64_ctr_t bits = philox4x64(place, key);
    Random random;
    for (int n = 0; n < 4; n++)
        random.value[n] = ((double)(bits.v[n] >> 12) + 0.5) * 0x1p-52;
    return random;
}

// The same for something that is drawn once.
HOST_DEVICE Random random_uniform(uint64_t seed, RandomPurpose purpose, uint64_t counter)
{
    return random_at_step(seed, purpose, counter, 0, 0);
}

// Box and Muller's transform of two numbers between 0 and 1.
HOST_DEVICE void normal_pair(double for_radius, double for_angle, double pair[2])
{
    double radius = sqrt(-2 * log(for_radius)), angle = 2 * M_PI * for_angle;
    pair[0] = radius * cos(angle);
    pair[1] = radius * sin(angle);
}

// Of mean 0 and variance 1.
HOST_DEVICE Random random_normal(uint64_t seed, RandomPurpose purpose, uint64_t counter)
{
    Random random = random_uniform(seed, purpose, counter);
    for (int n = 0; n < 4; n += 2)
        normal_pair(random.value[n], random.value[n + 1], random.value + n);
    return random;
}
