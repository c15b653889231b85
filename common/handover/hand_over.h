// Starts a deck from the state of another run, at that state's time. See docs/hand-over.md.
#pragma once

#include <stdio.h>

#include "common/step/simulation.h"

// The run that is handed over. It is on one rank and on the host.
typedef struct {
    const char *name;
    Simulation *run;
    Simulation *lab; // the same, or the last snapshot of a boosted one
} Donor;

// It takes over the state. One that cannot be handed over fails with STATUS_BAD_INPUT, as in the next two.
Donor donor_of(State *state, const char *name);

// Sets the deck's frame, and where that starts.
void start_deck_at(Deck *deck, const Donor *donor);

// A pulse or a beam that is carried takes no notice of its section. This warns of a key that is changed
// there, or if `refuse` fails.
void check_idle_keys(const Deck *deck, const Donor *donor, bool refuse);

// It takes over the deck and the donor, and reports what was lost.
State *handed_state(Donor *donor, Deck *deck, FILE *report);

void donor_free(Donor *donor);
