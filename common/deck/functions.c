#include "common/deck/functions.h"

#include <math.h>
#include <stddef.h>

// Each of these passes a NaN on, so that a faulty profile is reported and not hidden.

static double sign(double x)
{
    return x > 0 ? 1 : x < 0 ? -1 : x;
}

static double modulo(double x, double period)
{
    return x - period * floor(x / period);
}

static double smallest(const double *values, int count)
{
    double result = values[0];
    for (int i = 1; i < count; i++)
        if (values[i] < result || isnan(values[i]))
            result = values[i];
    return result;
}

static double largest(const double *values, int count)
{
    double result = values[0];
    for (int i = 1; i < count; i++)
        if (values[i] > result || isnan(values[i]))
            result = values[i];
    return result;
}

static double interpolate(const double *arguments, int count)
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

const Function FUNCTIONS[] = {
    {"sin", TAKES_PURE, .of_one = sin},
    {"cos", TAKES_PURE, .of_one = cos},
    {"tan", TAKES_PURE, .of_one = tan},
    {"asin", TAKES_PURE, .of_one = asin},
    {"acos", TAKES_PURE, .of_one = acos},
    {"atan", TAKES_PURE, .of_one = atan},
    {"atan2", DROPS_UNIT, .of_two = atan2},
    {"sinh", TAKES_PURE, .of_one = sinh},
    {"cosh", TAKES_PURE, .of_one = cosh},
    {"tanh", TAKES_PURE, .of_one = tanh},
    {"exp", TAKES_PURE, .of_one = exp},
    {"log", TAKES_PURE, .of_one = log},
    {"ln", TAKES_PURE, .of_one = log},
    {"log10", TAKES_PURE, .of_one = log10},
    {"erf", TAKES_PURE, .of_one = erf},
    {"sqrt", HALVES_UNIT, .of_one = sqrt},
    {"hypot", KEEPS_UNIT, .of_two = hypot},
    {"abs", KEEPS_UNIT, .of_one = fabs},
    {"sign", DROPS_UNIT, .of_one = sign},
    {"floor", TAKES_PURE, .of_one = floor},
    {"ceil", TAKES_PURE, .of_one = ceil},
    {"round", TAKES_PURE, .of_one = round},
    {"mod", KEEPS_UNIT, .of_two = modulo},
    {"min", KEEPS_UNIT, .of_many = smallest},
    {"max", KEEPS_UNIT, .of_many = largest},
    {"interp", INTERPOLATING, .of_many = interpolate},
    {.name = NULL},
};
