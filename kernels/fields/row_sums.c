#include "kernels/fields/row_sums.h"

#include "kernels/fields/on_device.h"

void add_row_sums(const FieldArray *array, Area area, int first_number, RowSums *all)
{
    ON_DEVICE(array, fields->add_row_sums, array, area, first_number, all);
#pragma omp parallel for collapse(2) schedule(static)
    for (int slot = 0; slot < array->slots; slot++)
        for (int row = 0; row < area.rows; row++) {
            const real *values = field_row(array, slot, row) + area.first_column;
            RowSums sums = all[slot * area.rows + row];
            for (int i = 0; i < area.columns; i++)
                row_sums_take(&sums, values[i], first_number + i);
            all[slot * area.rows + row] = sums;
        }
}
