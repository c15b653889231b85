// The particles that the deck's output.track lists.
#pragma once

#include <stdio.h>

#include "common/state/state.h"

#define ORBITS_HEADER "step\ttime\tid\tspecies\tx\ty\tz\tzeta\tux\tuy\tuz\tgamma\tw\n"

// A row in SI for each one that the state holds, by species and then by id. Ranks that do not print pass
// NULL.
void orbits_print(FILE *stream, const State *state);
