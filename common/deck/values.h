// From the text of each key to its field in the settings.
#pragma once

#include "common/deck/deck.h"
#include "common/deck/source.h"

// False for a key that the section's file replaces, or that needs a file which it lacks.
bool key_applies(const Section *section, const Key *key);

// Checks and stores each key's value, or its default.
void values_read(Deck *deck, const Section *section);
void values_free(Deck *deck, const Section *section);
