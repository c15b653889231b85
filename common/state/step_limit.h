// What the kernels need of a deck's time step.
#pragma once

#include "common/state/grid.h"

// A particle's path must stay within the next tile, and within the image of the box beyond the wall.
void require_short_step(const Deck *deck, const Grid *grid);
