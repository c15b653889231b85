// The operators and the work space of the time step. All of it follows from the deck and the carrier.
#pragma once

#include "common/grid/axial.h"
#include "common/solver/envelope.h"
#include "common/state/state.h"
#include "kernels/deposit/patches.h"
#include "kernels/push/ionization.h"

// The intensity of an envelope is there only for ionization.
enum { GATHERED_INTENSITY = FIELD_COUNT + PHI_COUNT, MOST_GATHERED };

typedef struct Solver {
    Maxwell maxwell;
    Envelope envelope;
    AxialStencils axial;
    BandFactors *laplacian;   // [mode], planar
    Band axis_vortex;         // see axis_vortex_part()
    real *end_damping[2];     // on primary and on staggered columns
    Band *quarter_rows[2][2]; // [polar][outward][mode], for supersampling
    Band *gather_rows[2][2];  // [polar][staggered][mode], or NULL if there is nothing to do
    Band finest_rows[2];      // [odd], for the watch. A device knows a table by its address, so it must last.
    ParticleGrid particles;
    struct Loader *loaders[MAX_SPECIES];
    struct WallPlasma *wall_plasma;
    Ionization ionization[MAX_SPECIES];
    External external[MAX_SPECIES];

    // What the particles gather, and the same after each supersampling.
    Planes centred[MOST_GATHERED], refined_r[MOST_GATHERED], refined_z[MOST_GATHERED];
    const Planes *finest; // the last of those three that is used
    int gathered_count;
    Planes spare, jz_slope, phi_work[2];
    Psi work[2];
    Wave wave_work[2];
    Patches patches;
} Solver;

Solver *state_solver(State *state);

// The state's own fields.
Psi state_psi(const State *state);

Psi psi_create(const Grid *grid, int slots);
void psi_free(Psi *psi);
