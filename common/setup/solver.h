// The operators and the work space of the time step. All of it follows from the deck.
#pragma once

#include "common/setup/axial.h"
#include "common/state/state.h"
#include "kernels/patches.h"

typedef struct Solver {
    Maxwell maxwell;
    AxialStencils axial;
    BandFactors *laplacian; // [mode], planar
    real *end_damping[2];   // on primary and on staggered columns
    ParticleGrid particles;
    struct Loader *loaders[MAX_SPECIES];

    Planes centred[FIELD_COUNT]; // what the particles gather
    Planes spare;
    Psi work[2];
    Patches patches;
} Solver;

Solver *state_solver(State *state);
void solver_free(Solver *solver);

// The state's own fields.
Psi state_psi(const State *state);

Psi psi_create(const Grid *grid, int slots);
void psi_free(Psi *psi);
