// The operation of find.h.
#include "kernels/cuda/resident.cuh"

void cuda_find_particles(const Tiles *tiles, const uint64_t *ids, int count, Found *found)
{
    static Buffer buffer;
    const RangeList list = range_list({tiles});
    const uint64_t *wanted = mirror(ids, count);
    Found *results = buffer.holding(found, count);
    int64_t first = tiles->first;
    for_each_index((unsigned)list.all.count, [=] __device__(unsigned index) {
        int place = place_among(wanted, count, list.all.id[index]);
        if (place >= 0)
            results[place] = {tile_particle(&list.all, index),
                              first + tile_of_particle(list, index) / list.across};
    });
    cuda_copy(found, results, count * sizeof *found);
}
