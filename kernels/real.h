// The floating-point type of fields and particles.
#pragma once

typedef double real;

// Marks arithmetic that every driver shares.
#define BODY static inline __attribute__((always_inline))
