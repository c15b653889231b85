// The largest gamma at which a deck's answer stays right, for each of several reasons. docs/boost.md lists
// them.
#pragma once

#include "common/deck/deck.h"
#include "common/state/grid.h"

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
BoostLimits boost_limits(const Deck *given);

// gamma k_p c dt, anywhere in the plasma. The step is unstable at 2.
#define MOST_PLASMA_PHASE 1.5

// The spike at the back of a bubble has currents as fine as the rows. A current that is renewed once a step
// drives the waves that turn by 2 pi in a step, and the grid has those once light crosses more than two rows.
#define BUBBLE_A0 2.0
#define ROWS_IN_BUBBLE 2.0
static inline double highest_gamma_in_bubble(const Grid *laboratory)
{
    return ROWS_IN_BUBBLE * laboratory->dr / laboratory->dt;
}

// The substeps that a beam of this mean gamma takes in the deck's frame; 0 if whole steps resolve its
// betatron period.
int beam_substeps(const Deck *deck, int species, double gamma);
