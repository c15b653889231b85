// What fd-diag shows of a boosted state. Only on one rank and on the host.
#pragma once

#include <stdio.h>

#include "common/step/simulation.h"

// The run's last snapshot, if the state holds it whole. Otherwise the frame's own slice, with the
// laboratory's fields and densities: each column then stands at its place in the window, and has its own
// time. NULL if the state is not boosted. Free it before the frame.
Simulation *laboratory_view(Simulation *frame);

// That snapshot, on any number of ranks; or NULL.
State *last_snapshot(const State *frame);

// Says in a line which it is.
void describe_view(FILE *stream, const State *frame, const State *lab);
