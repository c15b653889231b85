// What a device does that deposits: see kernels/base/device.h.
#pragma once

#include "kernels/base/device.h"
#include "kernels/deposit/particle_update.h"

// It deposits each run of this many particles of a tile on a patch of its own.
enum { DEVICE_RANGE = 4096 };

// clang-format off
#define DEPOSIT_OPERATIONS(X) \
    X(void, deposit_species, const ParticleGrid *grid, Deposit kind, const SpeciesView *views, int count, const Target *targets) \
    X(UpdateResult, update_particles, const ParticleGrid *grid, const ParticleUpdate *update)
// clang-format on

struct DepositOperations {
    DEPOSIT_OPERATIONS(OPERATION_MEMBER)
};
