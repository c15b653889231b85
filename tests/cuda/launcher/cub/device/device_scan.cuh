#pragma once

#include <cub/device/algorithm.cuh>

namespace cub
{
struct DeviceScan {
    // `in` may be `out`.
    static cudaError_t ExclusiveSum(void *space, size_t &bytes, const unsigned *in, unsigned *out, int count,
                                    cudaStream_t stream)
    {
        return launcher::algorithm(space, bytes, count, {in, out}, stream, [=] {
            for (unsigned n = 0, sum = 0; n < (unsigned)count; n++)
                out[n] = std::exchange(sum, sum + in[n]);
        });
    }
};
} // namespace cub
