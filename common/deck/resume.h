// What may change when a run is resumed.
#pragma once

#include "common/deck/deck.h"

// The deck with further overrides, for a resumed run. Fails, naming the key, if a value changes that is
// fixed once a run has begun.
Deck *deck_resume(const Deck *deck, char *const *overrides, int override_count);
