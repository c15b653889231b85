// Moves between the two uses of a vector: across particles, and across the components of one particle.
#pragma once

#include "kernels/lanes.h"

#define FOUR_LANES(f, first, a) f((first), a), f((first) + 1, a), f((first) + 2, a), f((first) + 3, a)
#if LANES == 4
#define EACH_LANE(f, a) FOUR_LANES(f, 0, a)
#elif LANES == 8
#define EACH_LANE(f, a) FOUR_LANES(f, 0, a), FOUR_LANES(f, 4, a)
#else
#define EACH_LANE(f, a) FOUR_LANES(f, 0, a), FOUR_LANES(f, 4, a), FOUR_LANES(f, 8, a), FOUR_LANES(f, 12, a)
#endif

// One stage of a transposition: rows `size` apart swap their off-diagonal blocks of that size.
#define LOW_ROW(lane, size) ((lane) & (size) ? LANES + (lane) - (size) : (lane))
#define HIGH_ROW(lane, size) ((lane) & (size) ? LANES + (lane) : (lane) + (size))
#define SWAP_BLOCKS(rows, size)                                                                              \
    FOR_UNROLLED (int i = 0; i < LANES; i++)                                                                 \
        if (!(i & (size))) {                                                                                 \
            lanes low = (rows)[i], high = (rows)[i + (size)];                                                \
            (rows)[i] = __builtin_shufflevector(low, high, EACH_LANE(LOW_ROW, size));                        \
            (rows)[i + (size)] = __builtin_shufflevector(low, high, EACH_LANE(HIGH_ROW, size));              \
        }

// Lane j of to[i * to_stride] is lane i of from[j * from_stride].
BODY void lanes_transpose(const lanes *from, int from_stride, lanes *to, int to_stride)
{
    lanes rows[LANES];
    FOR_UNROLLED (int i = 0; i < LANES; i++)
        rows[i] = from[i * from_stride];
    SWAP_BLOCKS(rows, 1)
    SWAP_BLOCKS(rows, 2)
#if LANES > 4
    SWAP_BLOCKS(rows, 4)
#endif
#if LANES > 8
    SWAP_BLOCKS(rows, 8)
#endif
    FOR_UNROLLED (int i = 0; i < LANES; i++)
        to[i * to_stride] = rows[i];
}

// Four values, repeated to fill the vector.
#define QUAD_LANE(lane, unused) ((lane) % 4)
BODY lanes lanes_of_quad(const real *values)
{
    real __attribute__((vector_size(4 * sizeof(real)))) quad;
    memcpy(&quad, values, sizeof quad);
    return __builtin_shufflevector(quad, quad, EACH_LANE(QUAD_LANE, 0));
}
