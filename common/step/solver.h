// The operators and the work space of the time step. All of it follows from the deck and the carrier.
#pragma once

#include "common/state/state.h"
#include "common/step/axial.h"
#include "common/step/envelope_operator.h"
#include "kernels/base/device.h"
#include "kernels/deposit/deposit_buffers.h"
#include "kernels/push/ionization.h"

// The intensity of an envelope is there only for ionization.
enum { GATHERED_INTENSITY = FIELD_COUNT + PHI_COUNT, MOST_GATHERED };

typedef enum { GRAPH_GATHER, GRAPH_CORRECT, GRAPH_ENVELOPE, GRAPH_MAXWELL, GRAPH_COUNT } GraphId;

typedef struct {
    const SolverSettings *settings;
    const LaserSettings *laser; // that the envelope follows, or NULL
    Maxwell maxwell;
    Envelope envelope;
    AxialStencils axial;
    BandFactors *laplacian;   // [mode], planar
    Band axis_vortex;         // see axis_vortex_part()
    real *end_damping[2];     // on primary and on staggered columns
    Band *quarter_rows[2][2]; // [polar][outward][mode], for supersampling
    Band *gather_rows[2][2];  // [polar][staggered][mode], or NULL if there is nothing to do
    Band *potential_rows[2];  // the same for the envelope's potential, [staggered]
    Band finest_rows[2];      // [odd], for the watch. A device knows a table by its address, so it must last.
    ParticleGrid particles;
    struct PlasmaInjector *injectors[MAX_SPECIES];
    struct WallPlasma *wall_plasma;
    struct Antennas *antennas; // or NULL
    bool has_currents;         // from those, or from particles
    Ionization ionization[MAX_SPECIES];
    External external[MAX_SPECIES];

    // What the particles gather, and the same after each supersampling.
    FieldArray centred[MOST_GATHERED], refined_r[MOST_GATHERED], refined_z[MOST_GATHERED];
    const FieldArray *finest; // the last of those three that is used
    int gathered_count;
    FieldArray spare, jz_slope, phi_work[2];
    EMFields work[2], laboratory; // the second only in a boosted frame
    EnvelopeFields envelope_work[2];
    DepositBuffers buffers;
    Graph *graphs[GRAPH_COUNT]; // on a GPU: see graph.h
} Solver;

Solver *solver_create(const State *state);
void solver_free(Solver *solver);

// Those among a state's arrays.
EMFields em_fields_in(const FieldArray arrays[QUANTITY_COUNT]);

EMFields em_fields_create(const Grid *grid, int slots);
void em_fields_free(EMFields *em);
