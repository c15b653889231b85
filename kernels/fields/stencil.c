#define ANY_LANES
#include "kernels/fields/stencil.h"

#include "kernels/fields/blend_store.h"
#include "kernels/fields/on_device.h"

enum { VECTORS = COLUMN_BLOCK / LANES < 4 ? COLUMN_BLOCK / LANES : 4 };

// Taps that are LANES apart read the same vectors for neighbouring outputs. Taking them in that order
// slides the inputs through registers, and needs one load for each side of a tap.
HOST_DEVICE void apply(int addends, const Stencil *stencil, bool odd, const real *in, Blend blend, int count)
{
    for (int i = 0; i < count; i += VECTORS * LANES) {
        const real *ahead = in + i + stencil->ahead, *behind = in + i - stencil->behind;
        lanes sum[VECTORS];
        FOR_UNROLLED (int v = 0; v < VECTORS; v++)
            sum[v] = odd ? lanes_of(0) : stencil->centre * lanes_load(in + i + v * LANES);
        for (int start = 0; start < LANES && start < stencil->pairs; start++) {
            lanes front[VECTORS], back[VECTORS];
            FOR_UNROLLED (int v = 1; v < VECTORS; v++) {
                front[v] = lanes_load(ahead + start + (v - 1) * LANES);
                back[v - 1] = lanes_load(behind - start + v * LANES);
            }
            FOR_UNROLLED (int tap = 0; tap < GUARD_CELLS; tap += LANES) {
                int j = start + tap;
                if (j >= stencil->pairs)
                    break;
                FOR_UNROLLED (int v = 1; v < VECTORS; v++) {
                    front[v - 1] = front[v];
                    back[VECTORS - v] = back[VECTORS - v - 1];
                }
                front[VECTORS - 1] = lanes_load(ahead + j + (VECTORS - 1) * LANES);
                back[0] = lanes_load(behind - j);
                FOR_UNROLLED (int v = 0; v < VECTORS; v++)
                    sum[v] += STENCIL_PAIR(stencil->weight[j], odd, front[v], back[v]);
            }
        }
        blend_store(&blend, addends, i, sum, VECTORS);
    }
}

void stencil_blend(const Stencil *stencil, const real *in, const Blend *blend, int count)
{
    if (stencil->odd)
        WITH_ADDENDS(blend->count, apply, stencil, true, in, *blend, count);
    else
        WITH_ADDENDS(blend->count, apply, stencil, false, in, *blend, count);
}

void stencil_apply(const Stencil *stencil, const real *in, real *out, int count)
{
    Blend blend = blend_into(out);
    stencil_blend(stencil, in, &blend, count);
}

void apply_along_z_joined(const Stencil *stencil, const FieldArray *in, const FieldArray *last_rows,
                          FieldArray *out)
{
    ON_DEVICE(in, fields->apply_along_z_joined, stencil, in, last_rows, out);
#pragma omp parallel for collapse(2) schedule(static)
    for (int slot = 0; slot < in->slots; slot++)
        for (int row = 0; row < in->rows; row++)
            stencil_apply(stencil, joined_row(in, last_rows, slot, row), field_row(out, slot, row),
                          whole_blocks(in->columns));
}

void apply_along_z(const Stencil *stencil, const FieldArray *in, FieldArray *out)
{
    apply_along_z_joined(stencil, in, &(FieldArray){0}, out);
}
