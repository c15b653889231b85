// The operations of arrays.h. No kernel writes past the last column, so the guard cells of an open box stay
// zero.
#include "kernels/cuda/runtime.cuh"

void cuda_field_zero(FieldArray *array)
{
    if (array->data)
        CHECK(cudaMemsetAsync(array->data, 0, field_bytes(array), QUEUE));
}

void cuda_field_add(FieldArray *to, real factor, const FieldArray *from)
{
    const FieldArray sum = *to, term = *from;
    for_each_node(sum.slots, sum.rows, -GUARD_CELLS, sum.columns + GUARD_CELLS,
                  [=] __device__(int slot, int row, int i) {
                      field_row(&sum, slot, row)[i] += factor * field_row(&term, slot, row)[i];
                  });
}

struct SeveralArrays {
    FieldArray array[FIELD_COUNT];
};

// All of them have the shape of the first.
void cuda_fill_guard_cells(const FieldArray array[], int count, bool periodic)
{
    if (!periodic)
        return;
    SeveralArrays all = {};
    memcpy(all.array, array, count * sizeof(FieldArray));
    for_each_node(count * array->slots, array->rows, -GUARD_CELLS, GUARD_CELLS,
                  [=] __device__(int which, int row, int i) {
                      const FieldArray *own = &all.array[which % count];
                      real *values = field_row(own, which / count, row);
                      values[i < 0 ? i : own->columns + i] = values[wrapped(i, own->columns)];
                  });
}

// A block walks along its row, away from what it has overwritten.
static __global__ void shift_kernel(const FieldArray array, int cells)
{
    real *values = field_row(&array, (int)blockIdx.y, (int)blockIdx.x);
    for (int begin = 0; begin < array.columns; begin += (int)blockDim.x) {
        int walked = begin + (int)threadIdx.x, i = cells > 0 ? walked : array.columns - 1 - walked;
        real value = walked < array.columns ? values[i + cells] : 0;
        __syncthreads();
        if (walked < array.columns)
            values[i] = value;
    }
}

void cuda_field_shift(FieldArray *array, int cells)
{
    launch(shift_kernel, dim3(array->rows, array->slots), 2 * PLAIN_THREADS, 0, *array, cells);
}

void cuda_field_damp_ends(FieldArray *array, const real *factor, int behind, int ahead)
{
    const FieldArray damped = *array;
    const real *factors = mirror(factor, damped.columns);
    for_each_node(damped.slots, damped.rows, -ahead, behind, [=] __device__(int slot, int row, int i) {
        int column = i < 0 ? damped.columns + i : i;
        field_row(&damped, slot, row)[column] *= factors[column];
    });
}

static Buffer staging;

void cuda_field_pack(const FieldArray *array, int first, int count, real *packed)
{
    const FieldArray all = *array;
    real *staged = staging.room_for<real>(packed_count(array, count));
    for_each_node(all.slots, all.rows, 0, count, [=] __device__(int slot, int row, int i) {
        staged[((size_t)slot * all.rows + row) * count + i] = field_row(&all, slot, row)[first + i];
    });
    cuda_copy(packed, staged, packed_count(array, count) * sizeof(real));
}

void cuda_field_unpack(const FieldArray *array, int first, int count, const real *packed)
{
    const FieldArray all = *array;
    const real *staged = staging.holding(packed, packed_count(array, count));
    for_each_node(all.slots, all.rows, 0, count, [=] __device__(int slot, int row, int i) {
        field_row(&all, slot, row)[first + i] = staged[((size_t)slot * all.rows + row) * count + i];
    });
}

bool cuda_field_is_finite(const FieldArray *array)
{
    static Buffer flag;
    const FieldArray all = *array;
    unsigned *first_bad_row = flag.room_for<unsigned>(1), found = 0;
    CHECK(cudaMemsetAsync(first_bad_row, 0xff, sizeof found, QUEUE));
    for_each_node(all.slots, all.rows, 0, all.columns, [=] __device__(int slot, int row, int i) {
        if (!isfinite(field_row(&all, slot, row)[i]))
            atomicMin(first_bad_row, (unsigned)row);
    });
    cuda_copy(&found, first_bad_row, sizeof found);
    return found == ~0U;
}
