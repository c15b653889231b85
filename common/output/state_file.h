// The state file: see docs/state-file.md. A path of NULL or "-" is standard input or output.
#pragma once

#include "common/output/input.h"
#include "common/state/state.h"

// Anything that is not a whole state fails with STATUS_BAD_INPUT, naming the file and the dataset.
// Each rank reads its share without the others, and so leaves its guard cells to
// state_exchange_guard_cells().
State *state_load(const char *path);
State *state_read(Input *input);

// Replaces the file by rename. The bytes depend on the state alone.
void state_save(State *state, const char *path);

// Fails now if state_save() could not even begin: the path is a terminal, say, or in no folder.
void state_check_target(const char *path);

// Adds a command line to the history, which keeps its oldest and its newest lines.
void state_record_command(State *state, int argc, char **argv);
