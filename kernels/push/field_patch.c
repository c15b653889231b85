#include "kernels/push/field_patch.h"

#include "kernels/base/memory.h"
#include "kernels/push/gather.h"

FieldPatch *field_patch_create(const ParticleGrid *grid)
{
    FieldPatch shape = {.values = gathered_values(grid),
                        .rows = gathered_rows(grid),
                        .columns = LANES * groups_of(LANES, gathered_columns(grid))};
    shape.vectors = groups_of(LANES, shape.values);
    int skipped = grid->shape == 1;
    for (int k = skipped; k < 4 - skipped; k++)
        for (int i = skipped; i < 4 - skipped; i++)
            shape.offset[shape.reached++] = (k * shape.columns + i) * shape.vectors;
    FieldPatch *patch =
        allocate(1, sizeof shape + sizeof(lanes) * shape.vectors * shape.rows * shape.columns);
    *patch = shape;
    return patch;
}

void field_patch_fill(FieldPatch *patch, const ParticleGrid *grid, const FieldArray *fields,
                      const ParticleRange *range)
{
    int first = grid->refine_z * range->column - GATHER_MARGIN, vectors = patch->vectors;
    int count = smaller(patch->columns, fields->columns + GATHER_OVERHANG - first);
    for (int v = 0; v < vectors; v++) {
        const real *from[LANES];
        lanes parity = {0};
        for (int l = 0; l < LANES; l++) {
            int value = smaller(v * LANES + l, patch->values - 1), beyond = value - grid->slots * FIELD_COUNT;
            int slot = beyond < 0 ? value / FIELD_COUNT : 0,
                plane = beyond < 0 ? value % FIELD_COUNT : FIELD_COUNT + beyond;
            parity[l] = (real)axis_parity(slot_mode(slot), gathered_is_polar(plane));
            from[l] = field_row(&fields[plane], slot, 0) + first;
        }
        for (int k = 0; k < patch->rows; k++) {
            int row = grid->refine_r * range->row + k - GATHER_MARGIN;
            ptrdiff_t start = folded_row(row, grid->refine_r * grid->nr) * fields->pitch;
            lanes *to = patch->nodes + k * patch->columns * vectors + v,
                  sign = row < 0 ? parity : lanes_of(1);
            for (int i = 0; i < count; i += LANES) {
                lanes square[LANES];
                FOR_UNROLLED (int l = 0; l < LANES; l++)
                    square[l] = lanes_load(from[l] + start + i);
                lanes_transpose(square, 1, square, 1);
                FOR_UNROLLED (int l = 0; l < LANES; l++)
                    to[(i + l) * vectors] = sign * square[l];
            }
        }
    }
}
