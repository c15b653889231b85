// Reads and writes the positions or momenta of a range.
#pragma once

#include "kernels/particles/ranges.h"
#include "kernels/particles/shape.h"

// Three attributes in a row, such as P_X, P_Y and P_Z.
HOST_DEVICE Vector load_vector(const ParticleRange *range, Attribute first, int index)
{
    real *const *attribute = range->attribute + first;
    return (Vector){lanes_load(attribute[0] + index), lanes_load(attribute[1] + index),
                    lanes_load(attribute[2] + index)};
}

HOST_DEVICE void store_vector(const ParticleRange *range, Attribute first, int index, Vector value)
{
    real *const *attribute = range->attribute + first;
    lanes_store(attribute[0] + index, value.x);
    lanes_store(attribute[1] + index, value.y);
    lanes_store(attribute[2] + index, value.z);
}

// `factor` is proportional to the range's charge. This is the same for each particle's own.
HOST_DEVICE lanes with_own_charge(const ParticleRange *range, int index, real factor)
{
    const real *states = range->attribute[P_CHARGE_STATE];
    return states ? factor * lanes_load(states + index) : lanes_of(factor);
}
