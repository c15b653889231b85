// The grid as particles see it.
#pragma once

#include <stdbool.h>

#include "kernels/real.h"

// A particle reaches at most this many rows beyond the axis or the wall.
enum { GHOST_ROWS = 24 };

typedef struct {
    int modes, slots;
    int nr;       // rows up to the wall
    int shape;    // 1 or 3
    int segments; // a path is deposited in this many parts, so that each crosses at most one row
    bool periodic;
    real dt, dz, inverse_dr;

    // A ring at r deposits the density S(r_k - r) spread[k] / N, with N = sum of S(r_k - r) measure[k].
    const real *spread;  // r_k^(-1/2)
    const real *measure; // that times the row's volume; ghost rows too, from -GHOST_ROWS
} ParticleGrid;

// A shape that reaches past the axis or the wall is folded back: ghost row `row` is this row's image.
BODY int folded_row(int row, int nr)
{
    int place = wrapped(row, 2 * nr);
    return place < nr ? place : 2 * nr - 1 - place;
}
