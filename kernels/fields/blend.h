// What becomes of an operator's result: out = factor * result + a few other rows, each times a factor.
//
// An operator blends while its result is in registers. Loading the other rows then overlaps with its
// arithmetic, which a second pass over memory would not.
#pragma once

#include "kernels/fields/field_array.h"

enum { MOST_ADDENDS = 4 };

typedef struct {
    const real *values;
    real factor;
} Addend;

typedef struct {
    real *out;
    real factor;
    int count;
    Addend addends[MOST_ADDENDS];
} Blend;

HOST_DEVICE Blend blend_into(real *out)
{
    return (Blend){.out = out, .factor = 1};
}

HOST_DEVICE void blend_add(Blend *blend, const real *values, real factor)
{
    blend->addends[blend->count++] = (Addend){values, factor};
}
