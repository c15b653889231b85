// Differences, interpolations and filters along z.
#pragma once

#include <stdbool.h>

#include "kernels/fields/blend.h"

// out[i] = centre f[i] + sum over j of weight[j] (f[i + ahead + j] +- f[i - behind - j])
typedef struct {
    int pairs, ahead, behind;
    bool odd; // the minus sign
    real centre, weight[GUARD_CELLS];
} Stencil;

#define STENCIL_PAIR(weight, odd, front, back) ((weight) * ((odd) ? (front) - (back) : (front) + (back)))

// `count` is a whole number of column blocks.
void stencil_blend(const Stencil *stencil, const real *in, const Blend *blend, int count);
void stencil_apply(const Stencil *stencil, const real *in, real *out, int count);

// The ends of `in` must be closed; those of `out` are left open.
void apply_along_z(const Stencil *stencil, const FieldArray *in, FieldArray *out);

// The same, with `last_rows` in the place of as many rows of `in`.
void apply_along_z_joined(const Stencil *stencil, const FieldArray *in, const FieldArray *last_rows,
                          FieldArray *out);

HOST_DEVICE const real *joined_row(const FieldArray *in, const FieldArray *last_rows, int slot, int row)
{
    int depth = row - (in->rows - last_rows->rows);
    return depth < 0 ? field_row(in, slot, row) : field_row(last_rows, slot, depth);
}
