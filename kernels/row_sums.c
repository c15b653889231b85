#include "kernels/row_sums.h"

#include "kernels/device.h"
#include "kernels/memory.h"

RowSums *row_sums(const Planes *planes, Area area)
{
    ON_DEVICE(planes, row_sums, planes, area);
    RowSums *all = allocate((size_t)planes->slots * area.rows, sizeof *all);
#pragma omp parallel for collapse(2) schedule(static)
    for (int slot = 0; slot < planes->slots; slot++)
        for (int row = 0; row < area.rows; row++) {
            const real *values = planes_row(planes, slot, row) + area.first_column;
            RowSums sums = {0};
            for (int i = 0; i < area.columns; i++)
                row_sums_take(&sums, values[i], i);
            all[slot * area.rows + row] = sums;
        }
    return all;
}
