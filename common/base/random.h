// Counter-based random numbers: a draw depends on its seed, purpose and counter, and on nothing before it.
#pragma once

#include <stdint.h>

typedef enum { RANDOM_RING_ANGLE, RANDOM_THERMAL } RandomPurpose;

typedef struct {
    double value[4];
} Random;

// Between 0 and 1.
Random random_uniform(uint64_t seed, RandomPurpose purpose, uint64_t counter);

// Of mean 0 and variance 1.
Random random_normal(uint64_t seed, RandomPurpose purpose, uint64_t counter);
