// A state, with all that it takes to advance and to measure it.
#pragma once

#include "common/step/recorder.h"
#include "common/step/solver.h"

struct Simulation {
    State *state;
    Solver *solver;
    Recorders recorders;
};

// It owns the state.
Simulation *simulation_create(State *state);
void simulation_free(Simulation *sim);

// Whatever takes steps and keeps their result calls this first, with RECORDER_KINDS.
void simulation_add_recorders(Simulation *sim, const RecorderKind *const *kinds);
void sample_recorders(Simulation *sim);
void sample_moves(Simulation *sim);

// Frees all but the state, and returns that.
State *simulation_take_state(Simulation *sim);

// After a change to what the solver follows from: this rank's columns, or the carrier.
void simulation_rebuild_solver(Simulation *sim);

// Takes the contents of a twin of its state.
void simulation_copy(Simulation *to, State *from);
