// `lanes` holds one value for each of LANES particles or columns, and + - * / act on all of them.
//
// Bodies written on this type serve every instruction set. With LANES defined as 1 beforehand it is a plain
// `real`, and the same bodies are scalar code.
#pragma once

#include <stdbool.h>
#include <string.h>
#include <tgmath.h>

#undef I // of complex.h, by way of tgmath.h

#include "kernels/real.h"

#ifndef LANES
#if defined(__AVX512F__) || defined(WIDE_LANES) // the second tests that width on any processor
#define LANES 8
#else
#define LANES 4 // without AVX, the compiler uses two registers
#endif
#endif

#if LANES == 1

typedef real lanes;
typedef int lanes_int;
typedef int lanes_mask;

BODY lanes lanes_select(lanes_mask mask, lanes yes, lanes no)
{
    return mask ? yes : no;
}

BODY lanes_int lanes_to_int(lanes a)
{
    return (int)a;
}

BODY lanes lanes_lookup(const real *table, lanes_int index)
{
    return table[index];
}

#define lanes_sqrt(a) sqrt(a)
#define lanes_floor(a) floor(a)

#else

typedef real lanes __attribute__((vector_size(LANES * sizeof(real))));
typedef int lanes_int __attribute__((vector_size(LANES * sizeof(int))));
typedef __typeof__((lanes){0} < (lanes){0}) lanes_mask;

// INTRINSIC(sqrt) is the instruction for a whole `lanes`, on targets that have one.
#if LANES == 8 && defined(__AVX512F__)
#include <immintrin.h>
#define INTRINSIC(name) _mm512_##name##_pd
#elif LANES == 4 && defined(__AVX__)
#include <immintrin.h>
#define INTRINSIC(name) _mm256_##name##_pd
#endif

BODY lanes lanes_select(lanes_mask mask, lanes yes, lanes no)
{
#if defined(INTRINSIC) && !defined(__AVX512F__)
    return INTRINSIC(blendv)(no, yes, (lanes)mask);
#else
    return (lanes)((mask & (lanes_mask)yes) | (~mask & (lanes_mask)no));
#endif
}

BODY lanes_int lanes_to_int(lanes a)
{
    return __builtin_convertvector(a, lanes_int);
}

BODY lanes lanes_lookup(const real *table, lanes_int index)
{
    lanes found = {0};
    FOR_UNROLLED (int l = 0; l < LANES; l++)
        found[l] = table[index[l]];
    return found;
}

BODY lanes lanes_sqrt(lanes a)
{
#ifdef INTRINSIC
    return INTRINSIC(sqrt)(a);
#else
    FOR_UNROLLED (int l = 0; l < LANES; l++)
        a[l] = sqrt(a[l]);
    return a;
#endif
}

// Only for values in the range of an int.
BODY lanes lanes_floor(lanes a)
{
#ifdef INTRINSIC
    return INTRINSIC(floor)(a);
#else
    lanes whole = __builtin_convertvector(lanes_to_int(a), lanes);
    return lanes_select(whole > a, whole - 1, whole);
#endif
}

BODY bool lanes_any(lanes_mask mask)
{
#if defined(INTRINSIC) && !defined(__AVX512F__)
    return INTRINSIC(movemask)((lanes)mask) != 0;
#else
    bool any = false;
    FOR_UNROLLED (int l = 0; l < LANES; l++)
        any |= mask[l] != 0;
    return any;
#endif
}

#endif

BODY lanes lanes_of(real value)
{
    return value - (lanes){0};
}

BODY lanes lanes_load(const real *from)
{
    lanes loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

// For a value that is used several times. Left alone, GCC loads it again for each use.
BODY lanes lanes_load_once(const real *from)
{
    lanes loaded = lanes_load(from);
#ifdef INTRINSIC
    __asm__("" : "+v"(loaded));
#endif
    return loaded;
}

BODY void lanes_store(real *to, lanes value)
{
    typedef lanes unaligned __attribute__((aligned(sizeof(real))));
    *(unaligned *)to = value;
}

// Both return `b` if either is NaN.
BODY lanes lanes_min(lanes a, lanes b)
{
#ifdef INTRINSIC
    return INTRINSIC(min)(a, b);
#else
    return lanes_select(a < b, a, b);
#endif
}

BODY lanes lanes_max(lanes a, lanes b)
{
#ifdef INTRINSIC
    return INTRINSIC(max)(a, b);
#else
    return lanes_select(a > b, a, b);
#endif
}

// NaN becomes `low`, so an index made from the result is always in range.
BODY lanes lanes_clamp(lanes a, real low, real high)
{
    return lanes_min(lanes_max(a, lanes_of(low)), lanes_of(high));
}
