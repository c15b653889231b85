// The end of an operator's inner loop: see blend.h.
#pragma once

#include "kernels/base/lanes.h"
#include "kernels/fields/blend.h"

// `count` is the blend's own, as a constant. `vectors` vectors are stored, from column `i` on.
HOST_DEVICE void blend_store(const Blend *blend, int count, int i, const lanes *result, int vectors)
{
    FOR_UNROLLED (int v = 0; v < vectors; v++) {
        int at = i + v * LANES;
        lanes sum = blend->factor * result[v];
        FOR_UNROLLED (int a = count - 1; a >= 0; a--) {
            sum += blend->addends[a].factor * lanes_load(blend->addends[a].values + at);
        }
        lanes_store(blend->out + at, sum);
    }
}

// Calls a HOST_DEVICE with `count` as a constant first argument.
#define WITH_ADDENDS(count, body, ...)                                                                       \
    ((count) == 0   ? body(0, __VA_ARGS__)                                                                   \
     : (count) == 1 ? body(1, __VA_ARGS__)                                                                   \
     : (count) == 2 ? body(2, __VA_ARGS__)                                                                   \
     : (count) == 3 ? body(3, __VA_ARGS__)                                                                   \
                    : body(4, __VA_ARGS__))
