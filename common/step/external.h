// Compiles the deck's external fields.
#pragma once

#include "common/state/grid.h"

// Those that act on one species. Each step sets the time and the first cell.
External external_create(const Deck *deck, const Grid *grid, const Clock *clock, int species);
void external_free(External *external);

// After a push: fails, naming the formula and the place, if a particle met a field that is not finite.
void external_require_finite(const Deck *deck, int species, const External *external);

// Before a run: warns of such a place in the box. It is no error, as perhaps no particle will come there.
void warn_of_external_fields(const Deck *deck, const Grid *grid);
