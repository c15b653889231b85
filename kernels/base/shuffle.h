// Moves between the two uses of a vector: across particles, and across the components of one particle.
#pragma once

#include <stddef.h>

#include "kernels/base/lanes.h"

#if LANES > 1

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
#define SWAP_BLOCKS(rows, count, size)                                                                       \
    FOR_UNROLLED (int i = 0; i < (count); i++)                                                               \
        if (!(i & (size))) {                                                                                 \
            lanes low = (rows)[i], high = (rows)[i + (size)];                                                \
            (rows)[i] = __builtin_shufflevector(low, high, EACH_LANE(LOW_ROW, size));                        \
            (rows)[i + (size)] = __builtin_shufflevector(low, high, EACH_LANE(HIGH_ROW, size));              \
        }

// The first two stages: each quad of four rows is transposed. Floats have a quicker way.
#ifdef SINGLE_PRECISION
#define EVERY_OTHER(lane, odd) ((lane) / 4 * 4 + ((lane)&2 ? LANES : 0) + (lane) % 2 * 2 + (odd))
#define UNZIPPED(a, b, odd) __builtin_shufflevector(a, b, EACH_LANE(EVERY_OTHER, odd))
HOST_DEVICE void turn_quads(lanes rows[4])
{
    lanes even[2] = {UNZIPPED(rows[0], rows[1], 0), UNZIPPED(rows[2], rows[3], 0)};
    lanes odd[2] = {UNZIPPED(rows[0], rows[1], 1), UNZIPPED(rows[2], rows[3], 1)};
    rows[0] = UNZIPPED(even[0], even[1], 0);
    rows[1] = UNZIPPED(odd[0], odd[1], 0);
    rows[2] = UNZIPPED(even[0], even[1], 1);
    rows[3] = UNZIPPED(odd[0], odd[1], 1);
}
#else
HOST_DEVICE void turn_quads(lanes rows[4])
{
    SWAP_BLOCKS(rows, 4, 1)
    SWAP_BLOCKS(rows, 4, 2)
}
#endif

// Lane j of to[i * to_stride] is lane i of from[j * from_stride].
HOST_DEVICE void lanes_transpose(const lanes *from, int from_stride, lanes *to, int to_stride)
{
    lanes rows[LANES];
    FOR_UNROLLED (int i = 0; i < LANES; i++)
        rows[i] = from[i * from_stride];
    FOR_UNROLLED (int i = 0; i < LANES; i += 4)
        turn_quads(rows + i);
#if LANES > 4
    SWAP_BLOCKS(rows, LANES, 4)
#endif
#if LANES > 8
    SWAP_BLOCKS(rows, LANES, 8)
#endif
    FOR_UNROLLED (int i = 0; i < LANES; i++)
        to[i * to_stride] = rows[i];
}

// Four values side by side. A vector holds one or more.
typedef real quad __attribute__((vector_size(4 * sizeof(real)), aligned(sizeof(real)), may_alias));

// Transposes each quad of four vectors. Lane l of them all becomes the quad at quad_place(l).
HOST_DEVICE void quads_transpose(const lanes from[4], lanes to[4])
{
    lanes rows[4] = {from[0], from[1], from[2], from[3]};
    turn_quads(rows);
    FOR_UNROLLED (int i = 0; i < 4; i++)
        to[i] = rows[i];
}

HOST_DEVICE int quad_place(int lane)
{
    return lane % 4 * (LANES / 4) + lane / 4;
}

// A quad, repeated to fill the vector.
#define QUAD_LANE(lane, unused) ((lane) % 4)
HOST_DEVICE lanes lanes_of_quad(const quad *values)
{
#if defined(INTRINSIC) && LANES == 8 && defined(SINGLE_PRECISION)
    return _mm256_broadcast_ps((const __m128 *)values); // GCC would load it and then shuffle
#else
    return __builtin_shufflevector(*values, *values, EACH_LANE(QUAD_LANE, 0));
#endif
}

// Stores lane l of four vectors as the quad to[l * stride].
HOST_DEVICE void quads_store(const lanes from[4], quad *to, ptrdiff_t stride)
{
    union {
        lanes rows[4];
        quad quads[LANES];
    } both;
    quads_transpose(from, both.rows);
    FOR_UNROLLED (int l = 0; l < LANES; l++)
        to[l * stride] = both.quads[quad_place(l)];
}

#define SAME_LANE(lane, unused) (lane)
#define JOINED(low, high) __builtin_shufflevector(low, high, 0, 1, 2, 3, 4, 5, 6, 7)

// found[n] is table[index + n].
HOST_DEVICE void lanes_lookup_four(const real *table, lanes_int index, lanes found[4])
{
    lanes rows[4];
    FOR_UNROLLED (int i = 0; i < 4; i++) {
#define QUAD_AT(lane) *(const quad *)(table + index[lane])
#if LANES == 4
        rows[i] = QUAD_AT(i);
#elif LANES == 8
        rows[i] = JOINED(QUAD_AT(i), QUAD_AT(i + 4));
#else
        rows[i] = __builtin_shufflevector(JOINED(QUAD_AT(i), QUAD_AT(i + 4)),
                                          JOINED(QUAD_AT(i + 8), QUAD_AT(i + 12)), EACH_LANE(SAME_LANE, 0));
#endif
    }
    quads_transpose(rows, found);
}

#endif
