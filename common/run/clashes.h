// What fd-run writes must not replace what it reads, or anything else that it writes.
#pragma once

#include "common/deck/deck.h"
#include "common/run/run.h"

// Fails with STATUS_BAD_INPUT, and changes nothing. `deck` is that of the input, with the overrides.
void refuse_clashes(const RunRequest *request, const Deck *deck, bool is_state, bool piped);
