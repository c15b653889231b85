// The floating-point type of fields and particles, and the words that every kernel uses.
#pragma once

#include <stdint.h>

#ifdef SINGLE_PRECISION
typedef float real;
#else
typedef double real;
#endif

// Too small to matter beside any length, while its square is still a normal number.
#define TINY_LENGTH ((real)1e-18)

enum { CACHE_LINE = 64 };

// Marks arithmetic that every driver shares.
#ifdef __CUDACC__
#define HOST_DEVICE static __host__ __device__ __forceinline__
#else
#define HOST_DEVICE static inline __attribute__((always_inline))
#endif

// A short loop of fixed length, whose arrays should become registers.
#if defined(__CUDA_ARCH__)
#define FOR_UNROLLED(control) _Pragma("unroll") for (control)
#elif defined(__cplusplus)
#define FOR_UNROLLED(control) for (control)
#else
#define FOR_UNROLLED(control) _Pragma("GCC unroll 32") for (control)
#endif

// A GPU: see device.h. Arrays and tiles say which one holds them, or NULL for the host.
typedef struct Device Device;

HOST_DEVICE int smaller(int a, int b)
{
    return a < b ? a : b;
}

HOST_DEVICE int larger(int a, int b)
{
    return a > b ? a : b;
}

// How many groups of `size` hold `count` items.
HOST_DEVICE int groups_of(int size, int count)
{
    return (count + size - 1) / size;
}

// The remainder from 0 to n - 1, also for negative i.
HOST_DEVICE int wrapped(int64_t i, int n)
{
    return (int)((i % n + n) % n);
}

// Makes every thread treat subnormal numbers as zero. The tails of a pulse are full of them, and some
// processors take a hundred times longer over one.
void flush_subnormals(void);
