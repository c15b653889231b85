// Differences, interpolations and filters along z.
#pragma once

#include <stdbool.h>

#include "kernels/fields/blend.h"

// out[i] = centre f[i] + sum over j of weight[j] (f[i + ahead + j] +- f[i - behind - j])
typedef struct {
    int pairs, ahead, behind;
    bool odd; // the minus sign
    real centre, weight[HALO];
} Stencil;

#define STENCIL_PAIR(weight, odd, front, back) ((weight) * ((odd) ? (front) - (back) : (front) + (back)))

// `count` is a whole number of column blocks.
void stencil_blend(const Stencil *stencil, const real *in, const Blend *blend, int count);
void stencil_apply(const Stencil *stencil, const real *in, real *out, int count);

// The ends of `in` must be closed; those of `out` are left open.
void apply_along_z(const Stencil *stencil, const Planes *in, Planes *out);

// The same, with `last_rows` in the place of as many rows of `in`.
void apply_along_z_joined(const Stencil *stencil, const Planes *in, const Planes *last_rows, Planes *out);

BODY const real *joined_row(const Planes *in, const Planes *last_rows, int slot, int row)
{
    int depth = row - (in->rows - last_rows->rows);
    return depth < 0 ? planes_row(in, slot, row) : planes_row(last_rows, slot, depth);
}
