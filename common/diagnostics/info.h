#pragma once

#include <stdio.h>

#include "common/state/state.h"

// Describes a state for a person: where the run is, what it holds and how it was made.
void info_print(FILE *stream, State *state);
