// A tool's input, from a path or a pipe: a state or a deck, told apart by their first bytes.
// Whatever cannot be read fails with STATUS_BAD_INPUT.
#pragma once

#include <stdio.h>
#include <sys/stat.h>

#include "common/base/hdf5_file.h"
#include "common/deck/deck.h"

typedef struct {
    const char *name; // its path, or "standard input"
    bool piped;       // it can be read only once, so the result goes on to standard output
    bool is_hdf5;
    struct stat status;

    FILE *stream;
    char start[HDF5_SIGNATURE_SIZE];
    size_t start_size;
} Input;

// NULL or "-" is standard input, which must not be a terminal. `wanted` is for messages: "a deck".
Input input_open(const char *path, const char *wanted);

// Each reads the input and closes it.
Deck *input_deck(Input *input, char *const *overrides, int override_count);
Hdf5Node input_hdf5(Input *input);

// Whether the input is the file at `path`, under any name.
bool input_is_file(const Input *input, const char *path);
