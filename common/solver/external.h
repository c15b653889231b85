// Compiles the deck's external fields.
#pragma once

#include "common/grid/grid.h"

// Those that act on one species. Each step sets the time and the first cell.
External external_create(const Deck *deck, const Grid *grid, int species);
void external_free(External *external);
