// The grid as particles see it.
#pragma once

#include <stdbool.h>

#include "kernels/fields/maxwell.h"

// A particle reaches at most this many rows beyond the axis or the wall.
enum { GHOST_ROWS = 24 };

// In the order of the words of the key solver.pusher. The formulas are in pusher.h.
typedef enum { PUSHER_BORIS, PUSHER_HIGUERA_CARY } Pusher;

// Beyond r = from, rows grow higher: over a distance 1 / inverse_width, d(row)/dr loses the part `loss`.
typedef struct {
    double from, inverse_width, loss;
} Stretch;

typedef struct {
    int modes, slots;
    int nr;       // rows up to the wall
    int shape;    // 1 or 3
    int segments; // a path is deposited in up to this many parts, so that each crosses at most one row
    int pieces;   // a longer path is first cut into this many: see far_paths.h
    int substeps; // of the momentum
    int refine_z, refine_r; // 2 if the gathered arrays are supersampled that way, else 1
    Pusher pusher;
    bool periodic, envelope, sloped_current;
    bool wraps; // it is periodic, and one rank has both ends
    Stretch stretch;
    Boost boost;
    real dt, dz, inverse_dr;
    real furthest; // where paths are cut, the radius at which they stop, beyond the wall; else 0

    // A ring at r deposits the density S(r_k - r) spread[k] / N, with N = sum of S(r_k - r) measure[k].
    const real *spread;  // r_k^(-1/2)
    const real *measure; // that times the row's volume; ghost rows too, from -GHOST_ROWS
} ParticleGrid;

// With an envelope, particles gather these after the six fields: the ponderomotive potential and its slopes.
enum { PHI, PHI_DR, PHI_DZ, PHI_RATE, PHI_COUNT };

// Ionization needs no rate of change, and gathers the cycle average of the laser's E^2 in its place.
enum { PHI_INTENSITY = PHI_RATE };

HOST_DEVICE int gathered_count(const ParticleGrid *grid)
{
    return FIELD_COUNT + (grid->envelope ? PHI_COUNT : 0);
}

HOST_DEVICE bool gathered_is_polar(int plane)
{
    return plane < FIELD_COUNT ? plane != E_Z && plane != B_Z : plane == FIELD_COUNT + PHI_DR;
}

// A shape that reaches past the axis or the wall is folded back: ghost row `row` is this row's image.
HOST_DEVICE int folded_row(int row, int nr)
{
    int place = row >= 0 && row < nr ? row : wrapped(row, 2 * nr);
    return place < nr ? place : 2 * nr - 1 - place;
}
