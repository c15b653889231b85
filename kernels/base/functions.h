// The functions that an expression may call.
#pragma once

#include <math.h>

#include "kernels/base/real.h"

// Each of these passes a NaN on, so that a faulty profile is reported and not hidden.

HOST_DEVICE double signum(double x)
{
    return x > 0 ? 1 : x < 0 ? -1 : x;
}

HOST_DEVICE double modulo(double x, double period)
{
    return x - period * floor(x / period);
}

HOST_DEVICE double smallest_of(const double *values, int count)
{
    double result = values[0];
    for (int i = 1; i < count; i++)
        if (values[i] < result || isnan(values[i]))
            result = values[i];
    return result;
}

HOST_DEVICE double largest_of(const double *values, int count)
{
    double result = values[0];
    for (int i = 1; i < count; i++)
        if (values[i] > result || isnan(values[i]))
            result = values[i];
    return result;
}

HOST_DEVICE double interpolate(const double *arguments, int count)
{
    double x = arguments[0];
    if (isnan(x))
        return x;
    if (x < arguments[1])
        return arguments[2];
    for (const double *point = arguments + 1; point + 2 < arguments + count; point += 2)
        if (x < point[2])
            return point[1] + (point[3] - point[1]) * ((x - point[0]) / (point[2] - point[0]));
    return arguments[count - 1];
}

// X(name, how many arguments, the C function, its rule for units in common/formula/terms.h)
#define EACH_FUNCTION(X)                                                                                     \
    X(sin, one, sin, TAKES_PURE)                                                                             \
    X(cos, one, cos, TAKES_PURE)                                                                             \
    X(tan, one, tan, TAKES_PURE)                                                                             \
    X(asin, one, asin, TAKES_PURE)                                                                           \
    X(acos, one, acos, TAKES_PURE)                                                                           \
    X(atan, one, atan, TAKES_PURE)                                                                           \
    X(atan2, two, atan2, DROPS_UNIT)                                                                         \
    X(sinh, one, sinh, TAKES_PURE)                                                                           \
    X(cosh, one, cosh, TAKES_PURE)                                                                           \
    X(tanh, one, tanh, TAKES_PURE)                                                                           \
    X(exp, one, exp, TAKES_PURE)                                                                             \
    X(log, one, log, TAKES_PURE)                                                                             \
    X(ln, one, log, TAKES_PURE)                                                                              \
    X(log10, one, log10, TAKES_PURE)                                                                         \
    X(erf, one, erf, TAKES_PURE)                                                                             \
    X(sqrt, one, sqrt, HALVES_UNIT)                                                                          \
    X(hypot, two, hypot, KEEPS_UNIT)                                                                         \
    X(abs, one, fabs, KEEPS_UNIT)                                                                            \
    X(sign, one, signum, DROPS_UNIT)                                                                         \
    X(floor, one, floor, TAKES_PURE)                                                                         \
    X(ceil, one, ceil, TAKES_PURE)                                                                           \
    X(round, one, round, TAKES_PURE)                                                                         \
    X(mod, two, modulo, KEEPS_UNIT)                                                                          \
    X(min, many, smallest_of, KEEPS_UNIT)                                                                    \
    X(max, many, largest_of, KEEPS_UNIT)                                                                     \
    X(interp, many, interpolate, INTERPOLATING)
