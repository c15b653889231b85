// Passes particles to the rank that owns their strip: after the window has moved, or the split.
#pragma once

#include "kernels/particles/tiles.h"

// Those outside `own` go to the neighbour on that side, in their order, and follow any that its tile has.
void exchange_particles(Tiles *tiles, Strips own, bool periodic);
