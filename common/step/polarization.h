// From a pulse's scalar harmonics to the modes of a vector across z.
#pragma once

#include <complex.h>

#include "kernels/fields/field_array.h"

// Adds, at one node, the real part of the r or the theta component of p u exp(i n theta).
void add_polarized(const FieldArray *array, bool azimuthal, int row, int column, const double complex p[2],
                   int n, double complex u);
