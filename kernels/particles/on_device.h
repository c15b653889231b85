// What a device does to tiles of particles: see kernels/base/device.h.
#pragma once

#include "kernels/base/device.h"
#include "kernels/particles/moments.h"
#include "kernels/particles/sieve.h"

// clang-format off
#define PARTICLE_OPERATIONS(X) \
    /* All the particles as one tile. Those of tile t are from start[t] to start[t + 1]. */ \
    X(Tile, tiles_view, const Tiles *tiles, size_t *start) \
    X(Tile, tiles_resize, Tiles *tiles, const size_t *start, AttributeSet present) \
    /* Keeps those from `begin` to `end` of that row, which must be whole tiles. */ \
    X(void, tiles_trim, Tiles *tiles, size_t begin, size_t end) \
    X(void, tiles_append, Tiles *tiles, const Tiles *more) \
    X(void, tiles_free, Tiles *tiles) \
    X(size_t, tiles_particle_count, const Tiles *tiles) \
    X(void, find_particles, const Tiles *tiles, const uint64_t *ids, int count, Found *found) \
    /* Those that the sieve keeps, as one tile that lasts until the next call. */ \
    X(Tile, sift, const Tiles *tiles, Sieve sieve, AttributeSet present, size_t *start) \
    X(ParticleTotals, particle_totals, const Tiles *tiles, Box box) \
    X(void, add_bunch, BunchSums *sums, const Tiles *tiles, double charge, double mass, Program select)
// clang-format on

struct ParticleOperations {
    PARTICLE_OPERATIONS(OPERATION_MEMBER)
};
