// CUB's device-wide sort, scan and sum. They are apart from the rest as they are slow to compile.
#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_reduce.cuh>
#include <cub/device/device_scan.cuh>

#include "kernels/cuda/resident.cuh"

// Given no work space, an algorithm only says how much it wants.
template <class Algorithm> static void run_algorithm(const char *name, const Algorithm &algorithm)
{
    static Buffer work;
    size_t bytes = 0;
    check(algorithm(nullptr, bytes), name);
    check(algorithm(work.room_for<char>(bytes + 1), bytes), name);
}

void sort_pairs(unsigned **keys, unsigned **values, size_t count, unsigned largest)
{
    int bits = 32 - __builtin_clz(largest);
    cub::DoubleBuffer<unsigned> both_keys(*keys, *keys + count), both_values(*values, *values + count);
    run_algorithm("the sort", [&](void *work, size_t &bytes) {
        return cub::DeviceRadixSort::SortPairs(work, bytes, both_keys, both_values, (int)count, 0, bits,
                                               QUEUE);
    });
    *keys = both_keys.Current();
    *values = both_values.Current();
}

void sum_before_each(unsigned *values, unsigned count)
{
    run_algorithm("the scan", [&](void *work, size_t &bytes) {
        return cub::DeviceScan::ExclusiveSum(work, bytes, values, values, (int)count, QUEUE);
    });
}

void number_ranges(const Tiles *tiles)
{
    unsigned count = 2 * tiles->along * tiles->across, *first_range = tiles->resident->first_range;
    const unsigned *start = tiles->resident->start;
    for_each_index(count + 1, [=] __device__(unsigned t) {
        first_range[t] = t < count ? groups_of(DEVICE_RANGE, (int)(start[t + 1] - start[t])) : 0;
    });
    sum_before_each(first_range, count + 1);
}

void sum_values(const double *values, int count, double *sum)
{
    run_algorithm("the sum", [&](void *work, size_t &bytes) {
        return cub::DeviceReduce::Sum(work, bytes, values, sum, count, QUEUE);
    });
}
