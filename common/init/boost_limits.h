// The largest gamma at which a deck's answer stays right, for each of several reasons. docs/boost.md lists
// them.
#pragma once

#include "common/deck/deck.h"

typedef struct {
    double gamma;
    char reason[192]; // a clause, such as "the Rayleigh length of [laser] (88 um) must span 4 cells"
} BoostLimit;

enum { MOST_BOOST_LIMITS = 16 };

// The lowest of each kind, lowest first.
typedef struct {
    int count;
    BoostLimit list[MOST_BOOST_LIMITS];
} BoostLimits;

// It reads the files of the beams.
BoostLimits boost_limits(const Deck *deck);

// gamma k_p c dt, anywhere in the plasma. The step is unstable at 2.
#define MOST_PLASMA_PHASE 1.5

// The substeps that a beam of this mean gamma takes in the deck's frame; 0 if whole steps resolve its
// betatron period.
int beam_substeps(const Deck *deck, int species, double gamma);
