// Maxwell's equations, d(Psi)/dt = H Psi - J with Psi = (E, B), advanced by the Taylor series of exp(dt H).
//
// H never mixes systems. System s holds Er, Ez and Btheta of slot s, and the other three of its partner.
#pragma once

#include "kernels/base/boost.h"
#include "kernels/fields/band.h"
#include "kernels/fields/series.h"
#include "kernels/fields/stencil.h"

enum { E_R, E_T, E_Z, B_R, B_T, B_Z, FIELD_COUNT };
enum { J_R, J_T, J_Z, CURRENT_COUNT };

typedef enum {
    GRADIENT,        // d/dr of a scalar, from primary to staggered rows
    GRADIENT_BZ,     // the same from staggered to primary rows
    DIVERGENCE,      // (1/r) d/dr r of a polar component, from staggered to primary rows
    DIVERGENCE_ET,   // the same from primary to staggered rows
    STAGGER_POLAR,   // interpolates a polar component to the staggered rows
    CENTRE_POLAR,    // and back
    CENTRE_BZ,       // interpolates a scalar to the primary rows
    RADIAL_OPERATORS // their count
} RadialOperator;

// In the absorbing wall each component F has a second field X. With C = its row of H Psi - J,
//     dF/dt = C + feed X - damp F,    dX/dt = C - forget X.
typedef struct {
    real feed, damp, forget;
} WallRates;

// The arrays of one system, or of all slots.
typedef struct {
    FieldArray field[FIELD_COUNT], wall[FIELD_COUNT];
} EMFields;

EMFields em_fields_slot(const EMFields *em, int slot);

typedef struct {
    real dt;
    bool periodic;
    int wall_row;                       // the first row of the absorbing wall
    Stencil dz[2];                      // d/dz, to primary and to staggered columns
    real *inverse_r[2];                 // on primary and on staggered rows
    Band *radial[RADIAL_OPERATORS];     // [operator][mode]
    Taylor *taylor;                     // [mode]
    WallRates *wall_rates[FIELD_COUNT]; // [component][row - wall_row]

    // Only in a boosted frame, where Psi is (D, G): see frame_fields.h.
    Boost boost;
    Stencil between_columns[2]; // interpolates to primary and to staggered columns
    const EMFields *laboratory; // room for E and B, with all slots
} Maxwell;

typedef enum { BY_R, BY_THETA, BY_Z } Derivative;

// One term of a curl: sign * derivative of the component `of`.
typedef struct {
    Derivative by;
    int of, sign;
    RadialOperator radial;
} CurlTerm;

typedef struct {
    bool staggered_r, staggered_z, in_partner;
    CurlTerm terms[2]; // in the order theta, r, z
} Component;

// The Yee grid, and H: dE/dt = curl B, dB/dt = -curl E.
extern const Component YEE_GRID[FIELD_COUNT];

HOST_DEVICE int component_slot(const Component *component, int system)
{
    return component->in_partner ? slot_partner(system) : system;
}

// The current over a step: J + (t - t_mid) dJ/dt, or as a `kick`, dt J delta(t - t_mid).
typedef struct {
    const FieldArray *mean;     // [CURRENT_COUNT]; NULL in vacuum
    const FieldArray *jz_slope; // dJz/dt, or NULL
    bool kick;
} Current;

// One step of Horner's rule on one system: out = base + time H in - charge J - moment dJz/dt.
typedef struct {
    const Maxwell *maxwell;
    int system;
    const EMFields *base, *in, *out;
    const FieldArray *current, *jz_slope; // NULL if absent
    real time, charge, moment;
    int wall_row;
    const EMFields *curled; // the E and B of `in`, which in the laboratory are `in` itself
} MaxwellTerm;

// Psi = exp(dt H) Psi - integral of exp((dt - t) H) J(t) dt. `work` is two single-slot spares. Afterwards the
// guard cells between ranks are only partly filled.
void maxwell_advance(const Maxwell *maxwell, EMFields *em, Current current, EMFields work[2]);

// out = base + H in, as if the absorbing wall were vacuum. `out` may be `base`. On the host only.
void maxwell_add_curl(const Maxwell *maxwell, const EMFields *base, const EMFields *in, EMFields *out);
