// The boosted frame is the laboratory with another clock, tau = t - beta z: see docs/method.md.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "kernels/base/real.h"

// `lag` is 1 - beta. In the laboratory beta is 0, and the others are not read.
typedef struct {
    real gamma, beta, lag;
} Boost;

HOST_DEVICE Boost boost_at(double gamma, double beta)
{
    return (Boost){(real)gamma, (real)beta, (real)(1 - beta)};
}

HOST_DEVICE bool is_boosted(Boost boost)
{
    return boost.beta > 0;
}

// The laboratory's time along the grid, in steps. Cells are counted as tiles are.
typedef struct {
    double at_origin, per_cell;
} TiltedTime;

// `z` cells beyond the lower edge of cell `edge`. It is rounded in one way wherever it is called.
HOST_DEVICE double tilted_time_at(TiltedTime time, int64_t edge, double z)
{
    return __builtin_fma(time.per_cell, (double)edge + z, time.at_origin);
}
