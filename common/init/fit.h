// Whether a run fits in the memory that this process may have.
#pragma once

#include "common/deck/deck.h"
#include "kernels/base/real.h"

// Fails with STATUS_RUN_FAILED, giving the size, unless the state and these steps from it fit on the host,
// and on `device` unless that is NULL. The state has `particles` already. Returns whether the device also has
// room for a second copy of the state.
bool require_memory(const Deck *deck, int64_t first_step, int64_t steps, const Device *device,
                    double particles);

// The same for the whole run on the host, as a warning.
void warn_of_memory(const Deck *deck);
