// What a boosted run needs beside its state to go on. Snapshots begin long before they are whole, so those
// that are open have their beginnings in a folder; and a run that is made longer has passed the beginning of
// its new ones.
#pragma once

#include "common/run/folder.h"

// Whether the next step begins the last snapshot. The state is then saved, for a longer run to go back to.
bool is_rewind_point(const State *state);

// Whether it is too late to shorten a boosted state's run to `lab_steps`: that snapshot should have begun and
// has not been gathered, or is gone. The second refuses a deck that asks for it.
bool has_passed_end(const State *state, int64_t lab_steps);
void require_end_ahead(const State *state, const Deck *deck, const char *name);

// Sets where the open snapshots are, if that is beside the state at `input` and not in `folder`. If the run
// used to end at `old_steps` and is now longer, it goes back to the rewind point.
void prepare_boosted_restart(RestartPoint *restart, const Folder *folder, const char *input,
                             int64_t old_steps, bool quiet);
