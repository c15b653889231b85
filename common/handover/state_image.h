// The light in the box of a laboratory's state, at a whole step. Every rank gets all of it.
#pragma once

#include "common/handover/plan.h"
#include "common/input/pulse_image.h"

// Of E. It needs first_of_kind(). The caller frees the values.
PulseImage state_image(Simulation *sim, LightKind kind);

bool has_backward_pulse(const Deck *deck, LightKind kind);

// The state itself, or for a boosted one its last snapshot, which must be freed first. A state in the middle
// of a step, or with no such snapshot, fails with STATUS_BAD_INPUT.
Simulation *in_laboratory(Simulation *sim, const char *name);
