// Chooses the gamma of boost = auto, and tells the user about a boosted run.
#pragma once

#include <stdio.h>

#include "common/deck/deck.h"

// With boost = auto, runs the deck at the fastest gamma that is safe, which may be 1.
void choose_frame(Deck *deck);

// For fd-init --check: the gamma, the limit that sets it, and the time saved. Nothing with boost = 1.
void print_boost(FILE *stream, const Deck *deck);

// Of a gamma beyond a limit, and of what a boosted run does otherwise than the laboratory's. It reads the
// beams' files.
void warn_of_boost(const Deck *deck);
