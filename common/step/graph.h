// The parts of a step that are the same every time. A GPU records each as a graph, and replays it.
#pragma once

#include "common/step/simulation.h"

// All that such a routine may read. It is recorded again when any of this changes, so what depends on the
// time stays outside. The solver and the grid are constant, but for work arrays, for as long as the graph.
typedef struct {
    Solver *solver;
    const Grid *grid;
    FieldArray arrays[QUANTITY_COUNT];
    double carrier; // of the envelope
} GraphArguments;

// The routine receives GraphArguments.
void launch_graph(Simulation *sim, GraphId id, Routine *routine);
