// A run watches for signs that it has left what it can resolve. docs/warnings.md describes them.
//
// It looks on fixed steps and at nothing that [output] sets, so what the state remembers does not depend on
// how a run is divided.
#pragma once

#include "common/step/simulation.h"

// Call it before any stage. At the start of some steps it looks, and keeps in the state what it finds.
void watch_before_stage(Simulation *sim);

// What the state remembers, and what one more look finds. The state keeps none of that.
Watch watch_verdict(Simulation *sim);

// The same of a boosted run's snapshot, which the frame's state keeps.
void watch_snapshot(Simulation *snapshot, State *frame);
