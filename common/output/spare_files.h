// A file that a command line names for writing must not be one that is still needed, under any name.
// These fail with STATUS_BAD_INPUT. A path that is NULL or "-" is standard output, and passes.
#pragma once

#include "common/deck/deck.h"
#include "common/output/run_files.h"

typedef struct {
    const char *option; // for messages: "--timing"
    const char *path;
    RunFile kind; // the files of a run that it may rightly replace: a state may take the place of a state
} Output;

// An input that is NULL or "-" is standard input.
void output_spare_input(Output output, const char *input);

// The tables, pulses, beams and lists of ids that the deck names.
void output_spare_deck_files(Output output, const Deck *deck);

// The files of any run. `folder` is that of a run that may be yet to start, or NULL.
void output_spare_runs(Output output, const char *folder);
