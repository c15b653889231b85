#pragma once

#include <cub/device/algorithm.cuh>

namespace cub
{
struct DeviceReduce {
    static cudaError_t Sum(void *space, size_t &bytes, const double *in, double *out, int count,
                           cudaStream_t stream)
    {
        return launcher::algorithm(space, bytes, count, {in, out}, stream,
                                   [=] { *out = std::accumulate(in, in + count, 0.0); });
    }
};
} // namespace cub
