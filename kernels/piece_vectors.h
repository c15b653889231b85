// Reads and writes the positions or momenta of a piece.
#pragma once

#include "kernels/pieces.h"
#include "kernels/shape.h"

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
