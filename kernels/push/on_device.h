// What a device does to move and ionize particles: see kernels/base/device.h.
#pragma once

#include "kernels/base/device.h"
#include "kernels/push/ionize.h"

// clang-format off
#define PUSH_OPERATIONS(X) \
    X(void, ionize, const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *ions, const Ionization *rule, Tiles *electrons) \
    X(void, push_species, const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *views, int count) \
    X(void, push_again, const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *view)
// clang-format on

struct PushOperations {
    PUSH_OPERATIONS(OPERATION_MEMBER)
};
