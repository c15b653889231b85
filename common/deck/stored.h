// A deck that comes out of a state file, which every message about it then names.
#pragma once

#include "common/deck/deck.h"

// The digests of the files that a deck names: see InputFile.
typedef struct {
    char **keys; // "species.electrons.profile_file"
    char **texts;
    int count;
    int override_count; // of the overrides that were given by then. A later one reads its file anew.
} Digests;

Digests deck_digests(const Deck *deck);
void digests_free(Digests *digests);

typedef struct {
    const char *file;   // the state file's name, or NULL for a deck that is read by itself
    int override_count; // of the first overrides, which were stored with it
    Digests digests;
} DeckHolder;

// As deck_parse(). Places read "out/state.h5: lwfa.ini:12: solver.taylor".
Deck *deck_parse_stored(DeckHolder holder, const char *name, const char *bytes, int64_t size,
                        char *const *overrides, int override_count);
