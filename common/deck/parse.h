// From text to a Deck.
#pragma once

#include "common/deck/source.h"

// Parses the bytes of a deck, in any supported encoding. Bad input fails with STATUS_BAD_INPUT.
// Parsing a deck's own name, text and overrides gives the same deck again.
Deck *deck_parse(const char *name, const char *bytes, int64_t size, char *const *overrides,
                 int override_count);

// The same for a deck out of a state file. Places read "out/state.h5: lwfa.ini:12: solver.taylor".
Deck *deck_parse_stored(DeckHolder holder, const char *name, const char *bytes, int64_t size,
                        char *const *overrides, int override_count);

void deck_free(Deck *deck);
