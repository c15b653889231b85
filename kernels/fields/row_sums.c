#include "kernels/fields/row_sums.h"

#include "kernels/device.h"

void add_row_sums(const Planes *planes, Area area, int first_number, RowSums *all)
{
    ON_DEVICE(planes, add_row_sums, planes, area, first_number, all);
#pragma omp parallel for collapse(2) schedule(static)
    for (int slot = 0; slot < planes->slots; slot++)
        for (int row = 0; row < area.rows; row++) {
            const real *values = planes_row(planes, slot, row) + area.first_column;
            RowSums sums = all[slot * area.rows + row];
            for (int i = 0; i < area.columns; i++)
                row_sums_take(&sums, values[i], first_number + i);
            all[slot * area.rows + row] = sums;
        }
}
