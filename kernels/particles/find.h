// Finds particles by their ids.
#pragma once

#include "kernels/particles/tiles.h"

typedef struct {
    Particle particle; // with a weight of 0 if it was not found
    int64_t tile;      // along z, counted as `first` is
} Found;

// Its place in a rising list, or -1.
HOST_DEVICE int place_among(const uint64_t *ids, int count, uint64_t id)
{
    int low = 0, high = count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (ids[middle] < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low < count && ids[low] == id ? low : -1;
}

// Sets found[n] for each ids[n] that the tiles hold. The ids must rise.
void find_particles(const Tiles *tiles, const uint64_t *ids, int count, Found *found);
