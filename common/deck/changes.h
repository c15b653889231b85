// The overrides that turn a checkpoint's deck into another deck.
#pragma once

#include <stdio.h>

#include "common/deck/deck.h"

// A line of SECTION.KEY=VALUE for each value that differs. Fails if `after` lacks a section or a key of
// `before`.
void deck_print_changes(FILE *out, const Deck *before, const Deck *after);
