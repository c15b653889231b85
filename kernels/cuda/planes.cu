// The operations of planes.h. No kernel writes past the last column, so the halos of an open box stay zero.
#include "kernels/cuda/runtime.cuh"

void cuda_planes_zero(Planes *planes)
{
    if (planes->data)
        CHECK(cudaMemsetAsync(planes->data, 0, planes_bytes(planes), QUEUE));
}

void cuda_planes_add(Planes *to, real factor, const Planes *from)
{
    const Planes sum = *to, term = *from;
    for_each_node(sum.slots, sum.rows, -HALO, sum.columns + HALO, [=] __device__(int slot, int row, int i) {
        planes_row(&sum, slot, row)[i] += factor * planes_row(&term, slot, row)[i];
    });
}

struct SeveralPlanes {
    Planes planes[FIELD_COUNT];
};

// All of them have the shape of the first.
void cuda_planes_close_ends(const Planes planes[], int count, bool periodic)
{
    if (!periodic)
        return;
    SeveralPlanes all = {};
    memcpy(all.planes, planes, count * sizeof(Planes));
    for_each_node(count * planes->slots, planes->rows, -HALO, HALO,
                  [=] __device__(int which, int row, int i) {
                      const Planes *own = &all.planes[which % count];
                      real *values = planes_row(own, which / count, row);
                      values[i < 0 ? i : own->columns + i] = values[wrapped(i, own->columns)];
                  });
}

// A block walks along its row, away from what it has overwritten.
static __global__ void shift_kernel(const Planes planes, int cells)
{
    real *values = planes_row(&planes, (int)blockIdx.y, (int)blockIdx.x);
    for (int begin = 0; begin < planes.columns; begin += (int)blockDim.x) {
        int walked = begin + (int)threadIdx.x, i = cells > 0 ? walked : planes.columns - 1 - walked;
        real value = walked < planes.columns ? values[i + cells] : 0;
        __syncthreads();
        if (walked < planes.columns)
            values[i] = value;
    }
}

void cuda_planes_shift(Planes *planes, int cells)
{
    launch(shift_kernel, dim3(planes->rows, planes->slots), 2 * PLAIN_THREADS, 0, *planes, cells);
}

void cuda_planes_damp_ends(Planes *planes, const real *factor, int behind, int ahead)
{
    const Planes damped = *planes;
    const real *factors = mirror(factor, damped.columns);
    for_each_node(damped.slots, damped.rows, -ahead, behind, [=] __device__(int slot, int row, int i) {
        int column = i < 0 ? damped.columns + i : i;
        planes_row(&damped, slot, row)[column] *= factors[column];
    });
}

static Buffer staging;

void cuda_planes_pack(const Planes *planes, int first, int count, real *packed)
{
    const Planes all = *planes;
    real *staged = staging.room_for<real>(packed_count(planes, count));
    for_each_node(all.slots, all.rows, 0, count, [=] __device__(int slot, int row, int i) {
        staged[((size_t)slot * all.rows + row) * count + i] = planes_row(&all, slot, row)[first + i];
    });
    cuda_copy(packed, staged, packed_count(planes, count) * sizeof(real));
}

void cuda_planes_unpack(const Planes *planes, int first, int count, const real *packed)
{
    const Planes all = *planes;
    const real *staged = staging.holding(packed, packed_count(planes, count));
    for_each_node(all.slots, all.rows, 0, count, [=] __device__(int slot, int row, int i) {
        planes_row(&all, slot, row)[first + i] = staged[((size_t)slot * all.rows + row) * count + i];
    });
}

bool cuda_planes_are_finite(const Planes *planes)
{
    static Buffer flag;
    const Planes all = *planes;
    unsigned *first_bad_row = flag.room_for<unsigned>(1), found = 0;
    CHECK(cudaMemsetAsync(first_bad_row, 0xff, sizeof found, QUEUE));
    for_each_node(all.slots, all.rows, 0, all.columns, [=] __device__(int slot, int row, int i) {
        if (!isfinite(planes_row(&all, slot, row)[i]))
            atomicMin(first_bad_row, (unsigned)row);
    });
    cuda_copy(&found, first_bad_row, sizeof found);
    return found == ~0U;
}
