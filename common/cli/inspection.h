// How a verb gets its state and honours --pass:
//
//     Inspection inspection = {0};
//     const Option options[] = {pass_option(&inspection), {0}};
//     Simulation *sim = inspection_begin(&inspection, parse_command_line(&command, argc, argv)[0]);
//     fprintf(inspection.report, ...);
//     inspection_end(&inspection);
#pragma once

#include "common/cli/options.h"
#include "common/step/simulation.h"

typedef struct {
    bool pass;    // then nothing but the state may go to standard output
    FILE *report; // standard output, or standard error with --pass
    Simulation *sim;
    Simulation *lab; // what is shown of a boosted state, or NULL
    char *bytes;     // of the state's file, with --pass
    size_t size;
} Inspection;

Option pass_option(Inspection *inspection);

// Loads the state from a path, or from standard input for NULL or "-".
Simulation *inspection_begin(Inspection *inspection, const char *path);

// The same, for a verb that measures in the laboratory: see laboratory_view().
Simulation *inspection_in_laboratory(Inspection *inspection, const char *path);

// Frees the state. With --pass it first sends its file on, byte for byte, so a verb that fails sends nothing.
void inspection_end(Inspection *inspection);
