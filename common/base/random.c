#include "common/base/random.h"

#include <Random123/philox.h>
#include <math.h>

Random random_uniform(uint64_t seed, RandomPurpose purpose, uint64_t counter)
{
    philox4x64_ctr_t place = {{counter}};
    philox4x64_key_t key = {{seed, purpose}};
    philox4x64_ctr_t bits = philox4x64(place, key);
    Random random;
    for (int n = 0; n < 4; n++)
        random.value[n] = ((double)(bits.v[n] >> 12) + 0.5) * 0x1p-52;
    return random;
}

Random random_normal(uint64_t seed, RandomPurpose purpose, uint64_t counter)
{
    Random random = random_uniform(seed, purpose, counter);
    for (int n = 0; n < 4; n += 2) { // Box and Muller's transform
        double radius = sqrt(-2 * log(random.value[n])), angle = 2 * M_PI * random.value[n + 1];
        random.value[n] = radius * cos(angle);
        random.value[n + 1] = radius * sin(angle);
    }
    return random;
}
