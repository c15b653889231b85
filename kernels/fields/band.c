#define ANY_LANES
#include "kernels/fields/band.h"

#include "kernels/fields/band_solve.h"
#include "kernels/fields/blend_store.h"
#include "kernels/fields/on_device.h"

enum { VECTORS = 2 };

int block_count(const FieldArray *array)
{
    return groups_of(BAND_ROWS, array->rows) * groups_of(STRIP, array->columns);
}

Block block_at(const FieldArray *array, int index)
{
    // Strips are of nearly equal width, so that equal counts of blocks are equal work.
    int down = groups_of(BAND_ROWS, array->rows), strips = groups_of(STRIP, array->columns);
    int64_t strip = index / down, units = groups_of(COLUMN_BLOCK, array->columns);
    int begin = (int)(units * strip / strips), end = (int)(units * (strip + 1) / strips);
    int row = index % down * BAND_ROWS;
    return (Block){row, smaller(BAND_ROWS, array->rows - row), begin * COLUMN_BLOCK,
                   (end - begin) * COLUMN_BLOCK};
}

HOST_DEVICE void apply(int addends, const Band *band, const FieldArray *in, Block block, const Blend blends[])
{
    int index = block.row / BAND_ROWS, count = band->count[index];
    const real *weights = band_weights(band, index);
    const real *first = field_row(in, 0, band->first[index]) + block.column;
    ptrdiff_t pitch = in->pitch;
    for (int i = 0; i < block.columns; i += VECTORS * LANES) {
        lanes sum[BAND_ROWS][VECTORS] = {0};
        const real *values = first + i;
        _Pragma("GCC unroll 2") for (int k = 0; k < count; k++, values += pitch)
            FOR_UNROLLED (int v = 0; v < VECTORS; v++)
        {
            lanes value = lanes_settled(lanes_load(values + v * LANES));
            FOR_UNROLLED (int row = 0; row < BAND_ROWS; row++)
                sum[row][v] += weights[k * BAND_ROWS + row] * value;
        }
        FOR_UNROLLED (int row = 0; row < BAND_ROWS; row++) {
            if (row < block.rows)
                blend_store(&blends[row], addends, i, sum[row], VECTORS);
        }
    }
}

void band_blend(const Band *band, const FieldArray *in, Block block, const Blend blends[])
{
    WITH_ADDENDS(blends->count, apply, band, in, block, blends);
}

void band_apply(const Band *band, const FieldArray *in, Block block, real out[BAND_ROWS][STRIP])
{
    Blend blends[BAND_ROWS];
    for (int k = 0; k < BAND_ROWS; k++)
        blends[k] = blend_into(out[k]);
    band_blend(band, in, block, blends);
}

void apply_along_r(const Band *bands, const FieldArray *in, real factor, FieldArray *out)
{
    ON_DEVICE(in, fields->apply_along_r, bands, in, factor, out);
#pragma omp parallel for collapse(2) schedule(static)
    for (int slot = 0; slot < in->slots; slot++)
        for (int index = 0; index < block_count(in); index++) {
            Block block = block_at(in, index);
            FieldArray plane = field_slot(in, slot);
            Blend blends[BAND_ROWS];
            for (int k = 0; k < block.rows; k++) {
                blends[k] = blend_into(field_row(out, slot, block.row + k) + block.column);

                if (factor != 0) {
                    blends[k].factor = factor;
                    blend_add(&blends[k], blends[k].out, 1);
                }
            }
            band_blend(&bands[slot_mode(slot)], &plane, block, blends);
        }
}

void add_theta_derivative(FieldArray *out, real factor, const real *inverse_r, const FieldArray *in)
{
    ON_DEVICE(in, fields->add_theta_derivative, out, factor, inverse_r, in);
#pragma omp parallel for collapse(2) schedule(static)
    for (int slot = 1; slot < in->slots; slot++)
        for (int row = 0; row < in->rows; row++) {
            real *to = field_row(out, slot, row), scale = theta_factor(factor, slot, inverse_r[row]);
            const real *from = field_row(in, slot_partner(slot), row);
            for (int i = 0; i < in->columns; i += LANES)
                lanes_store(to + i, lanes_load(to + i) + scale * lanes_load(from + i));
        }
}

// A block of columns stays in cache from the forward sweep to the backward one.
void solve_along_r(const BandFactors *factors, FieldArray *array)
{
    ON_DEVICE(array, fields->solve_along_r, factors, array);
#pragma omp parallel for collapse(2) schedule(static)
    for (int slot = 0; slot < array->slots; slot++)
        for (int column = 0; column < array->columns; column += COLUMN_BLOCK)
            solve_columns(COLUMN_BLOCK / LANES, &factors[slot_mode(slot)], field_row(array, slot, 0) + column,
                          array->pitch);
}
