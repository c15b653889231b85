// Supersampling: each cell becomes two, with their nodes a quarter of a cell to either side of its own.
#pragma once

#include "kernels/fields/band.h"
#include "kernels/fields/stencil.h"

HOST_DEVICE void store_halves(real *fine, int column, real even, real odd)
{
    fine[2 * column] = even - odd;
    fine[2 * column + 1] = even + odd;
}

// The ends of `in` must be closed.
void refine_along_z(const Stencil *even, const Stencil *odd, const FieldArray *in, FieldArray *out);

// `inner` and `outer` have one band for each mode.
void refine_along_r(const Band *inner, const Band *outer, const FieldArray *in, FieldArray *out);
