// Sums over groups of items, with a block to each group. Their order is fixed.
#pragma once

#include <cub/block/block_reduce.cuh>

#include "kernels/cuda/runtime.cuh"

template <class Value, class Share, class Join>
__global__ void __launch_bounds__(PLAIN_THREADS)
    group_kernel(unsigned groups, const __grid_constant__ Share share, Join join, Value *sums)
{
    using Reduce = cub::BlockReduce<Value, PLAIN_THREADS>;
    for (unsigned group = blockIdx.x; group < groups; group += gridDim.x) {
        Value own = {};
        share(group, &own);
        Value sum = Reduce(*shared_memory<typename Reduce::TempStorage>()).Reduce(own, join);
        if (threadIdx.x == 0)
            sums[group] = sum;
        __syncthreads(); // before the storage is used again
    }
}

// Each of PLAIN_THREADS threads adds its part of a group by share(group, &value), and join(a, b) adds two
// values. The sums are on the device, until the next call.
template <class Value, class Share, class Join>
const Value *sum_groups(int groups, const Share &share, Join join, int most_blocks = 1 << 20)
{
    static Buffer buffer;
    Value *sums = buffer.room_for<Value>(groups);
    launch(group_kernel<Value, Share, Join>, smaller(groups, most_blocks), PLAIN_THREADS,
           sizeof(typename cub::BlockReduce<Value, PLAIN_THREADS>::TempStorage), (unsigned)groups, share,
           join, sums);
    return sums;
}
