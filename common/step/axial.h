// The stencils along z: differences, the current filter, and the compensation of the particle shape.
#pragma once

#include "common/deck/deck.h"
#include "kernels/fields/stencil.h"

typedef struct {
    Stencil derivative[2];  // to primary and to staggered columns
    Stencil centre[2];      // to primary columns, from primary and from staggered ones
    Stencil stagger;        // from primary to staggered columns
    Stencil gather[2];      // as `centre`, and then compensated
    Stencil lowpass;        // L, whatever the deck's filter
    Stencil filter_jz;      // G
    Stencil filter;         // G P, for the density
    Stencil filter_planar;  // F G P, for Jr, Jtheta and rho_xy
    Stencil balance_jz;     // from rho_xy to the Jz that carries off what F adds; no pairs if F = 1
    Stencil slope_jz;       // from the flux of Jz to dJz/dt
    Stencil susceptibility; // the compensation of an envelope's chi
    Stencil response;       // of a cold plasma's raw current to a field: the gather, and the shape twice
    Stencil quarter_even, quarter_odd; // for supersampling: see refine.h
} AxialStencils;

AxialStencils axial_stencils(const SolverSettings *settings, double dz);

// The first or second derivative, from primary to primary columns.
Stencil centred_derivative(int order, int derivative, double dz);

// What a stencil multiplies a wave by, less the factor i of an odd one. `phase` is k dz.
double stencil_response(const Stencil *stencil, double phase);
