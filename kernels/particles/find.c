#include "kernels/particles/find.h"

#include "kernels/particles/on_device.h"

enum { SIEVE_BITS = 15 };

static unsigned sieve_place(uint64_t id)
{
    return (unsigned)(id * UINT64_C(0x9e3779b97f4a7c15) >> (64 - SIEVE_BITS));
}

void find_particles(const Tiles *tiles, const uint64_t *ids, int count, Found *found)
{
    ON_DEVICE(tiles, particles->find_particles, tiles, ids, count, found);
    bool sieve[1 << SIEVE_BITS] = {false}; // spares nearly every particle the search
    for (int n = 0; n < count; n++)
        sieve[sieve_place(ids[n])] = true;
#pragma omp parallel for schedule(dynamic, 8)
    for (int t = 0; t < tiles->along * tiles->across; t++)
        for (size_t i = 0; i < tiles->tiles[t].count; i++) {
            uint64_t id = tiles->tiles[t].id[i];
            int place = sieve[sieve_place(id)] ? place_among(ids, count, id) : -1;
            if (place >= 0)
                found[place] = (Found){tile_particle(&tiles->tiles[t], i), tiles->first + t / tiles->across};
        }
}
