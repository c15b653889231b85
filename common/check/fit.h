// Whether a run fits in the memory that this process may have.
#pragma once

#include "common/deck/deck.h"
#include "kernels/real.h"

// Fails with STATUS_RUN_FAILED, giving the size, unless the state and these steps from it fit.
void require_memory(const Deck *deck, int64_t first_step, int64_t steps);

// The same for the whole run, as a warning.
void warn_of_memory(const Deck *deck);

// As require_memory(), for a GPU. The state has at least `particles` already.
// Returns whether it also has room for a second copy of the state.
bool require_device_memory(const Device *device, const Deck *deck, int64_t first_step, int64_t steps,
                           double particles);
