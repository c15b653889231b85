// Reads and writes the positions or momenta of a piece.
#pragma once

#include "kernels/particles/pieces.h"
#include "kernels/particles/shape.h"

// Three attributes in a row, such as P_X, P_Y and P_Z.
BODY Vector load_vector(const Piece *piece, Attribute first, int index)
{
    real *const *attribute = piece->attribute + first;
    return (Vector){lanes_load(attribute[0] + index), lanes_load(attribute[1] + index),
                    lanes_load(attribute[2] + index)};
}

BODY void store_vector(const Piece *piece, Attribute first, int index, Vector value)
{
    real *const *attribute = piece->attribute + first;
    lanes_store(attribute[0] + index, value.x);
    lanes_store(attribute[1] + index, value.y);
    lanes_store(attribute[2] + index, value.z);
}

// `factor` is proportional to the piece's charge. This is the same for each particle's own.
BODY lanes with_own_charge(const Piece *piece, int index, real factor)
{
    if (!piece->ion_id)
        return lanes_of(factor);
    real states[LANES];
    FOR_UNROLLED (int l = 0; l < LANES; l++)
        states[l] = (real)charge_state_in(piece->ion_id[index + l]);
    return factor * lanes_load(states);
}
