// `lanes` holds one value for each of LANES particles or columns, and + - * / act on all of them.
//
// Bodies written on this type serve every instruction set. With LANES defined as 1 beforehand it is a plain
// `real`, and the same bodies are scalar code. A file that can do with two lanes defines ANY_LANES.
#pragma once

#include <stdbool.h>
#include <string.h>

#ifdef __cplusplus
#include <math.h>
#else
#include <tgmath.h>
#undef I // of complex.h, by way of tgmath.h
#endif

#include "kernels/base/real.h"

#if defined(__AVX512F__) || defined(WIDE_LANES) // the second tests that width on any processor
#define VECTOR_BYTES 64
#elif defined(__AVX__)
#define VECTOR_BYTES 32
#elif defined(SINGLE_PRECISION) || defined(ANY_LANES)
#define VECTOR_BYTES 16
#else
#define VECTOR_BYTES 32 // particles need four lanes, which then take two registers, and are slow
#endif

#ifndef LANES
#ifdef SINGLE_PRECISION
#define LANES (VECTOR_BYTES / 4)
#else
#define LANES (VECTOR_BYTES / 8)
#endif
#endif

#if LANES == 1

typedef real lanes;
typedef int lanes_int;
typedef int lanes_mask;

HOST_DEVICE lanes lanes_select(lanes_mask mask, lanes yes, lanes no)
{
    return mask ? yes : no;
}

HOST_DEVICE lanes_int lanes_to_int(lanes a)
{
    return (int)a;
}

HOST_DEVICE lanes lanes_lookup(const real *table, lanes_int index)
{
    return table[index];
}

HOST_DEVICE void lanes_lookup_four(const real *table, lanes_int index, lanes found[4])
{
    FOR_UNROLLED (int n = 0; n < 4; n++)
        found[n] = table[index + n];
}

#define lanes_any(mask) ((mask) != 0)
#define lanes_sqrt(a) sqrt(a)
#define lanes_floor(a) floor(a)

#else

typedef real lanes __attribute__((vector_size(LANES * sizeof(real))));
typedef int lanes_int __attribute__((vector_size(LANES * sizeof(int))));
typedef __typeof__((lanes){0} < (lanes){0}) lanes_mask;

// INTRINSIC(sqrt) is the instruction for a whole `lanes`, on targets that have one.
#ifdef SINGLE_PRECISION
#define OF_REALS(name) name##_ps
#else
#define OF_REALS(name) name##_pd
#endif
#if defined(__AVX512F__)
#include <immintrin.h>
#define INTRINSIC(name) OF_REALS(_mm512_##name)
#elif VECTOR_BYTES == 32 && defined(__AVX__)
#include <immintrin.h>
#define INTRINSIC(name) OF_REALS(_mm256_##name)
#endif

HOST_DEVICE lanes lanes_select(lanes_mask mask, lanes yes, lanes no)
{
#if defined(INTRINSIC) && !defined(__AVX512F__)
    return INTRINSIC(blendv)(no, yes, (lanes)mask);
#else
    return (lanes)((mask & (lanes_mask)yes) | (~mask & (lanes_mask)no));
#endif
}

HOST_DEVICE lanes_int lanes_to_int(lanes a)
{
    return __builtin_convertvector(a, lanes_int);
}

HOST_DEVICE lanes lanes_lookup(const real *table, lanes_int index)
{
    lanes found = {0};
    FOR_UNROLLED (int l = 0; l < LANES; l++)
        found[l] = table[index[l]];
    return found;
}

HOST_DEVICE lanes lanes_sqrt(lanes a)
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
HOST_DEVICE lanes lanes_floor(lanes a)
{
#ifdef INTRINSIC
    return INTRINSIC(floor)(a);
#else
    lanes whole = __builtin_convertvector(lanes_to_int(a), lanes);
    return lanes_select(whole > a, whole - 1, whole);
#endif
}

HOST_DEVICE bool lanes_any(lanes_mask mask)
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

HOST_DEVICE lanes lanes_of(real value)
{
    return value - (lanes){0};
}

HOST_DEVICE lanes lanes_load(const real *from)
{
#if LANES == 1
    return *from;
#else
    lanes loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
#endif
}

// Hides from the compiler how a value came about. It can then neither load it again for each use, nor fuse
// the product that made it into a later sum, which would round it differently.
HOST_DEVICE lanes lanes_settled(lanes value)
{
#if defined(__CUDA_ARCH__) // these sums are never fused
    value = sizeof(real) == sizeof(float) ? __fadd_rn(value, 0) : __dadd_rn(value, 0);
#elif defined(INTRINSIC)
    __asm__("" : "+v"(value));
#elif defined(__FP_FAST_FMA) || defined(__FMA__) || defined(__ARM_FEATURE_FMA)
    __asm__("" : "+m"(value));
#endif
    return value;
}

HOST_DEVICE void lanes_store(real *to, lanes value)
{
    typedef lanes unaligned __attribute__((aligned(sizeof(real))));
    *(unaligned *)to = value;
}

// Both return `b` if either is NaN.
HOST_DEVICE lanes lanes_min(lanes a, lanes b)
{
#ifdef INTRINSIC
    return INTRINSIC(min)(a, b);
#else
    return lanes_select(a < b, a, b);
#endif
}

HOST_DEVICE lanes lanes_max(lanes a, lanes b)
{
#ifdef INTRINSIC
    return INTRINSIC(max)(a, b);
#else
    return lanes_select(a > b, a, b);
#endif
}

// NaN becomes `low`, so an index made from the result is always in range.
HOST_DEVICE lanes lanes_clamp(lanes a, real low, real high)
{
    return lanes_min(lanes_max(a, lanes_of(low)), lanes_of(high));
}
