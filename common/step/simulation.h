// A state, with all that it takes to advance and to measure it.
#pragma once

#include "common/step/solver.h"

typedef struct {
    State *state;
    Solver *solver;
} Simulation;

// It owns the state.
Simulation *simulation_create(State *state);
void simulation_free(Simulation *sim);

// Frees all but the state, and returns that.
State *simulation_take_state(Simulation *sim);

// After a change to what the solver follows from: this rank's columns, or the carrier.
void simulation_rebuild_solver(Simulation *sim);

// Takes the contents of a twin of its state.
void simulation_copy(Simulation *to, State *from);
