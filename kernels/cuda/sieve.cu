// The operation of sieve.h.
#include "kernels/cuda/resident.cuh"

#include <vector>

Tile cuda_sift(const Tiles *tiles, Sieve sieve, AttributeSet present, size_t *start)
{
    static Buffer places, copies;
    const RangeList list = range_list({tiles});
    unsigned count = (unsigned)list.all.count, tile_count = tiles->along * tiles->across;
    unsigned *before = places.room_for<unsigned>(count + 1 + tile_count + 1),
             *kept_start = before + count + 1;
    int64_t first = tiles->first;
    if (sieve.tracked_count > 0)
        sieve.tracked = mirror(sieve.tracked, sieve.tracked_count);
    for_each_index(count + 1, [=] __device__(unsigned index) {
        before[index] = index < count &&
                        sieve_keeps(&sieve, &list.all, index,
                                    (first + tile_of_particle(list, index) / list.across) * TILE_COLUMNS);
    });
    sum_before_each(before, count + 1);
    for_each_index(tile_count + 1, [=] __device__(unsigned t) { kept_start[t] = before[list.start[t]]; });
    std::vector<unsigned> starts(tile_count + 1);
    cuda_copy(starts.data(), kept_start, starts.size() * sizeof(unsigned));
    std::copy(starts.begin(), starts.end(), start);

    const Tile kept = tile_in(&copies, starts.back(), present);
    for_each_index(count, [=] __device__(unsigned index) {
        if (before[index] == before[index + 1])
            return;
        kept.id[before[index]] = list.all.id[index];
        FOR_UNROLLED (int a = 0; a < ATTRIBUTE_COUNT; a++)
            if (kept.attribute[a])
                kept.attribute[a][before[index]] = list.all.attribute[a][index];
    });
    return kept;
}
