// What CUB's device-wide algorithms have in common.
#pragma once

#include <cuda_runtime.h>

#include <cstring>
#include <initializer_list>
#include <numeric>
#include <utility>
#include <vector>

namespace launcher
{
// With no work space, it only sets the size that it wants.
inline cudaError_t algorithm(void *space, size_t &bytes, int items,
                             std::initializer_list<const void *> arrays, cudaStream_t stream, Work work)
{
    size_t wanted = 256 + items / 4;
    if (!space) {
        bytes = wanted;
        return cudaSuccess;
    }
    if (bytes < wanted || !on_device(space, bytes))
        return cudaErrorInvalidValue;
    for (const void *array : arrays)
        if (items > 0 && !on_device(array, 1))
            broken_rule("an algorithm is given an array on the host");
    cudaMemsetAsync(space, 0xff, bytes, stream);
    return enqueue(stream, std::move(work));
}
} // namespace launcher
