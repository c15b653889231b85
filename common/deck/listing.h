// A deck's settings as they are evaluated, for scripts.
#pragma once

#include <stdio.h>

#include "common/deck/deck.h"

// A line of SECTION.KEY<TAB>VALUE for each constant and key, defaults included. A value is in SI and names no
// constant, so it means the same as an override of any deck. Of an either/or pair only the key that was given
// is listed, but run.steps always is.
void deck_print_values(FILE *out, const Deck *deck);
