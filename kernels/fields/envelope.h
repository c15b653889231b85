// The complex scalar laser field a, advanced by the Taylor series of its own exponential:
//     d2a/dt2 = laplacian(a) + 2 i k0 (da/dt + da/dz) - chi a.
// With k0 = 0 this is the plain wave equation of the potential model. In a boosted frame, where d/dt is
// d/dtau,
//     d2a/dt2 = gamma^2 (laplacian(a) + 2 i k0 ((1 - beta) da/dt + da/dz) - 2 beta d2a/dtdz - chi a).
#pragma once

#include "kernels/fields/maxwell.h"

// Real parts come before imaginary ones. RATE is da/dt.
enum { ENVELOPE_A = 0, ENVELOPE_RATE = 2, ENVELOPE_COUNT = 4 };

// The absorbing wall is the Maxwell solver's matched layer, for a scalar. With D = d/dt - i k0 and the rates
// sigma and mean of absorbers.c, the radial Laplacian there is q + LOSS + MEAN_LOSS, where
//     q = div(grad a + FLUX),    D FLUX = (mean - sigma) grad a - sigma FLUX,
//     D LOSS = -sigma (q + LOSS),    D MEAN_LOSS = -mean (q + LOSS + MEAN_LOSS).
enum { WALL_FLUX = 0, WALL_LOSS = 2, WALL_MEAN_LOSS = 4, ENVELOPE_WALL_COUNT = 6 };

typedef struct {
    real sigma, mean;
} Absorption;

typedef struct {
    real dt, k0;
    Boost boost;
    real largest_chi; // the series is stable up to this, and takes no more
    bool periodic;
    int wall_row, wall_reach;  // the wall acts on rows that far inside its first
    Stencil dz, dz2;           // centred: the first and the second derivative
    Band laplacian, gradient;  // radial
    Band wall_divergence;      // from the wall's rows alone
    Absorption *absorption[2]; // [staggered][row - wall_row]
    Taylor taylor;
} Envelope;

typedef struct {
    FieldArray part[ENVELOPE_COUNT], wall[ENVELOPE_WALL_COUNT];
} EnvelopeFields;

// One step of Horner's rule: out = base + time H in.
typedef struct {
    Envelope envelope;
    EnvelopeFields base, in, out;
    FieldArray chi;
    real time;
} EnvelopeTerm;

// The parts that are differentiated along z: a, and in a boosted frame its rate.
HOST_DEVICE int differentiated_parts(const Envelope *envelope)
{
    return is_boosted(envelope->boost) ? ENVELOPE_COUNT : 2;
}

// `chi` is the susceptibility in the middle of the step. `work` is two spares.
void envelope_advance(const Envelope *envelope, EnvelopeFields *pulse, const FieldArray *chi,
                      EnvelopeFields work[2]);

// phi = factor |a|^2, and its rate of change. Their ends are closed if the wave's are.
void envelope_potential(const EnvelopeFields *pulse, real factor, FieldArray *phi, FieldArray *phi_rate);
