// What may change when a run is resumed.
#pragma once

#include "common/deck/source.h"

// The deck with further overrides, for a resumed run. Fails, naming the key, if a value changes that is
// fixed once a run has begun.
Deck *deck_resume(const Deck *deck, char *const *overrides, int override_count);

// The same for a hand-over, in which any key may change. Its frame is yet to be chosen.
Deck *deck_amend(const Deck *deck, char *const *overrides, int override_count);

// The first key of a section of both decks that `after` gives another value, but for the `ignored` words; or
// NULL.
const Entry *changed_entry(const Deck *before, const Deck *after, const char *title, const char *ignored);

// The end of the message that refuses a resume.
#define HAND_OVER "; 'fd-init DECK --from STATE' hands a state over to other settings"
