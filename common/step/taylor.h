// Chooses the series of the exponential: Taylor's, or on a long step one of long_series.h.
#pragma once

#include "common/state/grid.h"
#include "kernels/fields/maxwell.h"

// What a series has to follow, as phases and exponents over one whole step.
typedef struct {
    double fastest;  // the largest frequency, for stability
    double damping;  // the largest rate of decay
    double accurate; // the frequency that must be right
    double lag;      // 1 - beta: in a boosted frame an error has that much less time to grow
} Spectrum;

// The cheapest series that is stable and accurate, or the deck's own. Fails if that is unstable.
Taylor taylor_for(const Deck *deck, Spectrum spectrum, const char *what);

Taylor maxwell_taylor(const Deck *deck, const Grid *grid, int mode);

// For a deck with deck_envelope().
Taylor envelope_taylor(const Deck *deck, const Grid *grid, double carrier_shift);
