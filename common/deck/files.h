// The keys that name a file.
#pragma once

#include "common/deck/source.h"

// A path in the deck is from the deck's folder, and one in an override from the working folder.
// The caller frees it.
char *entry_path(const Deck *deck, const Entry *entry);

// The paths of all the files that the deck names, and then NULL. The caller frees the list alone.
const char **deck_file_paths(const Deck *deck);

// Reads the file at `path`. `settings` are those of the key's section.
typedef char *Digester(const char *path, const void *settings);

// Sets the digest of the section's file: to that which the deck was stored with, or else by reading the file.
// Returns false if the section names none.
bool digest_file(const Deck *deck, const Section *section, Digester *digester);

Digests deck_digests(const Deck *deck);
void digests_free(Digests *digests);

// The part of the digest that tells files apart: its line "hash", if it has one. NULL with no file.
const char *file_identity(const InputFile *file);
