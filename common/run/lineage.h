// Which run a folder's files belong to: the physical settings that were in force, and from which step.
#pragma once

#include "common/state/state.h"

// Stands for a deck, with those of its overrides that change the physics.
uint64_t settings_hash(const Deck *deck);

// Whether the state lies on the run that the file at `path` records. False if there is no such file.
bool lineage_holds(const char *path, const State *state);

// Records that the run goes on from this state, with its present settings. `before` is the hash of those that
// it was read with, if it was. What the file says of later steps is dropped, and with `afresh` all of it.
void lineage_record(const char *path, const State *state, const uint64_t *before, bool afresh);
