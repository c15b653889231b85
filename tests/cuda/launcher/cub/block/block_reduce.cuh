// cub::BlockReduce, with no more than its documented promises.
#pragma once

#include <cuda_runtime.h>

#include <cstring>

namespace cub
{
template <class T, int THREADS> struct BlockReduce {
    struct TempStorage {
        T items[THREADS];
    };
    TempStorage &storage;

    explicit BlockReduce(TempStorage &storage) : storage(storage)
    {
    }

    // Only thread 0 gets the result, and the storage is in use until a barrier of the caller's.
    template <class Join> T Reduce(T own, Join join)
    {
        if (blockDim.x != THREADS || blockDim.y * blockDim.z != 1)
            launcher::broken_rule("BlockReduce is for a block of another size");
        storage.items[threadIdx.x] = own;
        __syncthreads();
        if (threadIdx.x > 0)
            memset(&own, 0xff, sizeof own);
        for (int t = 1; t < THREADS && threadIdx.x == 0; t++)
            own = join(own, storage.items[t]);
        return own;
    }
};
} // namespace cub
