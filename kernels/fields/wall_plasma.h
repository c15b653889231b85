// Plasma that reaches the absorbing wall goes on inside it as a cold fluid, dJ/dt = chi D - nu J, or light
// would reflect where it ends. D is the wall's displacement, so the layer stays matched: see WallRates.
//
// Its arrays begin on the last row of the box, whose outer edge carries the fluid's first Jr.
#pragma once

#include "kernels/fields/maxwell.h"

// After the three currents comes the time integral of sigma X, which Dz has beside the wall's X.
enum { WALL_DZ_EXCESS = CURRENT_COUNT, WALL_PLASMA_COUNT };

typedef struct {
    real sigma, inverse_r;
    real inner, outer; // the areas of the row's two edges, over its volume
    real collisions;   // nu, over the plasma frequency
} WallPlasmaRow;

// One step of the fluid, which adds its current to the particles' raw one.
typedef struct {
    FieldArray fluid[WALL_PLASMA_COUNT];
    FieldArray chi;                       // one row
    FieldArray er, memory[CURRENT_COUNT]; // of E
    FieldArray raw[CURRENT_COUNT], raw_rho_xy;
    const WallPlasmaRow *rows;
    Stencil response; // what the gather and the shapes leave of a field's force on particles
    real dt;
} WallPlasmaStep;

// Leaves the ends of the arrays open.
void wall_plasma_step(const WallPlasmaStep *step);
