// Differences, interpolations and filters along z.
#pragma once

#include <stdbool.h>

#include "kernels/blend.h"

// out[i] = centre f[i] + sum over j of weight[j] (f[i + ahead + j] +- f[i - behind - j])
typedef struct {
    int pairs, ahead, behind;
    bool odd; // the minus sign
    real centre, weight[HALO];
} Stencil;

// `count` is a whole number of column blocks.
void stencil_blend(const Stencil *stencil, const real *in, const Blend *blend, int count);
void stencil_apply(const Stencil *stencil, const real *in, real *out, int count);

// The ends of `in` must be closed; those of `out` are left open.
void apply_along_z(const Stencil *stencil, const Planes *in, Planes *out);
