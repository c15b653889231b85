// The stage that advances E and B, moves the window and ends the step.
#pragma once

#include "common/state/state.h"

void advance_fields(State *state);
