#include "kernels/fields/refine.h"

#include "kernels/fields/on_device.h"

void refine_along_z(const Stencil *even, const Stencil *odd, const FieldArray *in, FieldArray *out)
{
    ON_DEVICE(in, fields->refine_along_z, even, odd, in, out);
#pragma omp parallel for schedule(static)
    for (int row = 0; row < in->slots * in->rows; row++)
        for (int first = 0; first < in->columns; first += STRIP) {
            _Alignas(64) real mean[STRIP], change[STRIP];
            int count = smaller(STRIP, in->columns - first);
            stencil_apply(even, field_row(in, 0, row) + first, mean, whole_blocks(count));
            stencil_apply(odd, field_row(in, 0, row) + first, change, whole_blocks(count));
            real *fine = field_row(out, 0, row);
            for (int i = 0; i < count; i++)
                store_halves(fine, first + i, mean[i], change[i]);
        }
}

void refine_along_r(const Band *inner, const Band *outer, const FieldArray *in, FieldArray *out)
{
    FieldArray every_other_row = {out->data, in->slots, in->rows, in->columns, 2 * out->pitch, out->device};
    apply_along_r(inner, in, 0, &every_other_row);
    every_other_row.data += out->pitch;
    apply_along_r(outer, in, 0, &every_other_row);
}
