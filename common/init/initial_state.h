#pragma once

#include "common/state/state.h"

// Fails with STATUS_BAD_INPUT, before any work, if the deck cannot be run: an unstable step, say.
void setup_check(const Deck *deck);

// The state at step 0, of a deck that has passed setup_check(). It owns the deck.
State *initial_state(Deck *deck);
