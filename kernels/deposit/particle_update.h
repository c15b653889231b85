// What the end of a step does to a species: it is sorted, loses those outside the region, passes others to
// the neighbouring ranks, and gains new plasma. One plan says all that, for the host or a device to carry
// out.
#pragma once

#include "kernels/deposit/deposit.h"
#include "kernels/particles/inject.h"
#include "kernels/particles/sort.h"

typedef struct {
    Tiles *tiles;
    SpeciesView view; // as the tiles are before
    Region region;
    int64_t first_tile;         // that they are to have
    Strips owned_before, owned; // by this rank, before and after the window moved
    Loading loading;
    FieldArray *background; // gains the charge of what is lost, and loses that of what is new
    double *lost_weight;    // gains that of all ranks
} ParticleUpdate;

// Of a device's part in it.
typedef struct {
    double lost_weight;
    Refusal refusal;
} UpdateResult;

Refusal update_and_exchange(const ParticleGrid *grid, const ParticleUpdate *update, DepositBuffers *buffers);

// Only the loading, on the host, into tiles that are in their place.
Refusal load_on_background(const ParticleGrid *grid, const ParticleUpdate *update, DepositBuffers *buffers);
