// The functions of kernels/base/functions.h, as the reader of expressions sees them.
#pragma once

#include "kernels/base/program.h"

typedef enum {
    TAKES_PURE,    // pure numbers, to a pure number
    KEEPS_UNIT,    // arguments of one dimension, to that dimension
    DROPS_UNIT,    // arguments of one dimension, to a pure number
    HALVES_UNIT,   // the square root
    INTERPOLATING, // (x, x0, v0, x1, v1, ...), to the dimension of the v
} DimensionRule;

// Exactly one of the three pointers is set.
typedef struct {
    const char *name;
    DimensionRule rule;
    Operation operation;
    double (*of_one)(double);
    double (*of_two)(double, double);
    double (*of_many)(const double *, int);
} Function;

extern const Function FUNCTIONS[]; // ends with a NULL name
