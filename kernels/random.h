// Counter-based random numbers: a draw depends on its seed, purpose and counter, and on nothing before it.
#pragma once

#include <math.h>
#include <stdint.h>

#include <Random123/philox.h>

#include "kernels/real.h"

typedef enum { RANDOM_RING_ANGLE, RANDOM_THERMAL } RandomPurpose;

typedef struct {
    double value[4];
} Random;

// Between 0 and 1.
BODY Random random_uniform(uint64_t seed, RandomPurpose purpose, uint64_t counter)
{
    philox4x64_ctr_t place = {{counter}};
    philox4x64_key_t key = {{seed, (uint64_t)purpose}};
    philox4x64_ctr_t bits = philox4x64(place, key);
    Random random;
    for (int n = 0; n < 4; n++)
        random.value[n] = ((double)(bits.v[n] >> 12) + 0.5) * 0x1p-52;
    return random;
}

// Of mean 0 and variance 1.
BODY Random random_normal(uint64_t seed, RandomPurpose purpose, uint64_t counter)
{
    Random random = random_uniform(seed, purpose, counter);
    for (int n = 0; n < 4; n += 2) { // Box and Muller's transform
        double radius = sqrt(-2 * log(random.value[n])), angle = 2 * M_PI * random.value[n + 1];
        random.value[n] = radius * cos(angle);
        random.value[n + 1] = radius * sin(angle);
    }
    return random;
}
