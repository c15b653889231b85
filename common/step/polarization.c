#include "common/step/polarization.h"

#include <stdlib.h>

// The r component of p is (px cos + py sin) of the angle, and the theta component (py cos - px sin).
void add_polarized(const FieldArray *array, bool azimuthal, int row, int column, const double complex p[2],
                   int n, double complex u)
{
    for (int side = -1; side <= 1; side += 2) {
        double complex value = u * (p[0] - side * I * p[1]) / 2 * (azimuthal ? side * I : 1);
        int mode = abs(n + side);
        field_row(array, cos_slot(mode), row)[column] += (real)creal(value);
        if (mode > 0)
            field_row(array, sin_slot(mode), row)[column] -=
                (real)(n + side > 0 ? cimag(value) : -cimag(value));
    }
}
