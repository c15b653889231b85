// The stage that advances the laser's envelope, if there is one.
#pragma once

#include "common/state/state.h"

void advance_envelope(State *state);
