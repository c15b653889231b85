#pragma once

#include <cub/device/algorithm.cuh>

namespace cub
{
template <class T> struct DoubleBuffer {
    T *d_buffers[2];
    int selector = 0;

    DoubleBuffer(T *current, T *alternate) : d_buffers{current, alternate}
    {
    }

    T *Current()
    {
        return d_buffers[selector];
    }
};

struct DeviceRadixSort {
    // Stable, on the given bits alone. Either buffer may end up current, and the other is spoiled.
    static cudaError_t SortPairs(void *space, size_t &bytes, DoubleBuffer<unsigned> &keys,
                                 DoubleBuffer<unsigned> &values, int count, int begin_bit, int end_bit,
                                 cudaStream_t stream)
    {
        const DoubleBuffer<unsigned> old_keys = keys, old_values = values;
        int from = keys.selector, to = space ? count % 2 : from;
        keys.selector = values.selector = to;
        auto sort = [=] {
            auto digits = [=](unsigned key) { return (key & ((1ULL << end_bit) - 1)) >> begin_bit; };
            std::vector<std::pair<unsigned, unsigned>> pairs(count);
            for (int n = 0; n < count; n++)
                pairs[n] = {old_keys.d_buffers[from][n], old_values.d_buffers[from][n]};
            std::stable_sort(pairs.begin(), pairs.end(),
                             [=](auto a, auto b) { return digits(a.first) < digits(b.first); });
            for (int n = 0; n < count; n++) {
                std::tie(old_keys.d_buffers[to][n], old_values.d_buffers[to][n]) = pairs[n];
                old_keys.d_buffers[1 - to][n] = old_values.d_buffers[1 - to][n] = ~0U;
            }
        };
        return launcher::algorithm(
            space, bytes, count,
            {keys.d_buffers[0], keys.d_buffers[1], values.d_buffers[0], values.d_buffers[1]}, stream, sort);
    }
};
} // namespace cub
