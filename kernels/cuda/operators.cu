// The operations of band.h, stencil.h and refine.h.
#include "kernels/cuda/field_tile.cuh"

#include "kernels/fields/band_solve.h"
#include "kernels/fields/refine.h"

static int mode_count(const FieldArray *array)
{
    return slot_mode(array->slots - 1) + 1;
}

static __global__ void radial_kernel(const Band *bands, const FieldArray in, real factor,
                                     const FieldArray out)
{
    int slot = (int)blockIdx.z;
    Nodes nodes = own_nodes(in);
    real sum[BAND_ROWS];
    radial_tile(bands[slot_mode(slot)], in, slot, nodes, sum);
    FOR_OWN_ROWS (k, nodes) {
        real *to = field_row(&out, slot, nodes.row + k) + nodes.column;
        *to = factor == 0 ? sum[k] : *to + factor * sum[k];
    }
}

void cuda_apply_along_r(const Band *bands, const FieldArray *in, real factor, FieldArray *out)
{
    int widest = 0;
    for (int m = 0; m < mode_count(in); m++)
        widest = larger(widest, bands[m].width);
    launch_on_tiles(radial_kernel, *in, in->slots, widest, mirror_each(bands, mode_count(in), mirror_band),
                    *in, factor, *out);
}

void cuda_add_theta_derivative(FieldArray *out, real factor, const real *inverse_r, const FieldArray *in)
{
    const FieldArray to = *out, from = *in;
    const real *inverse = mirror(inverse_r, from.rows);
    for_each_node(from.slots - 1, from.rows, 0, from.columns, [=] __device__(int which, int row, int i) {
        int slot = which + 1;
        field_row(&to, slot, row)[i] +=
            theta_factor(factor, slot, inverse[row]) * field_row(&from, slot_partner(slot), row)[i];
    });
}

static BandFactors mirror_factors(const BandFactors &factors)
{
    size_t rows = factors.rows;
    return {factors.rows,
            factors.below,
            factors.above,
            mirror(factors.pivot, rows),
            mirror(factors.lower, rows * factors.below),
            mirror(factors.upper, rows * factors.above),
            mirror(factors.inverse, rows)};
}

// The sweeps are serial in r, so a block is a single warp, and the columns spread over the whole device.
static __global__ void solve_kernel(const BandFactors *factors, const FieldArray array)
{
    int slot = (int)blockIdx.y, column = (int)(blockIdx.x * WARP + threadIdx.x);
    const BandFactors own = factors[slot_mode(slot)];
    if (column < array.columns)
        solve_columns(1, &own, field_row(&array, slot, 0) + column, array.pitch);
}

void cuda_solve_along_r(const BandFactors *factors, FieldArray *array)
{
    launch(solve_kernel, dim3(groups_of(WARP, array->columns), array->slots), WARP, 0,
           mirror_each(factors, mode_count(array), mirror_factors), *array);
}

static __global__ void axial_kernel(const __grid_constant__ Stencil stencil, const FieldArray in,
                                    const FieldArray last_rows, const FieldArray out)
{
    int slot = (int)blockIdx.z;
    Nodes nodes = own_nodes(in);
    real sum[BAND_ROWS];
    axial_tile(stencil, in, last_rows, slot, nodes, sum);
    FOR_OWN_ROWS (k, nodes)
        field_row(&out, slot, nodes.row + k)[nodes.column] = sum[k];
}

void cuda_apply_along_z_joined(const Stencil *stencil, const FieldArray *in, const FieldArray *last,
                               FieldArray *out)
{
    launch_on_tiles(axial_kernel, *in, in->slots, 0, *stencil, *in, *last, *out);
}

static __global__ void refine_kernel(const __grid_constant__ Stencil even,
                                     const __grid_constant__ Stencil odd, const FieldArray in,
                                     const FieldArray out)
{
    int slot = (int)blockIdx.z;
    Nodes nodes = own_nodes(in);
    real mean[BAND_ROWS], change[BAND_ROWS];
    axial_tile(even, in, FieldArray{}, slot, nodes, mean);
    axial_tile(odd, in, FieldArray{}, slot, nodes, change);
    FOR_OWN_ROWS (k, nodes)
        store_halves(field_row(&out, slot, nodes.row + k), nodes.column, mean[k], change[k]);
}

void cuda_refine_along_z(const Stencil *even, const Stencil *odd, const FieldArray *in, FieldArray *out)
{
    launch_on_tiles(refine_kernel, *in, in->slots, 0, *even, *odd, *in, *out);
}
