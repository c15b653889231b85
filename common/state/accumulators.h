// Named arrays in the state: a recorder's sums over steps, or an antenna's pulse. They are on the host, and
// whole on every rank: ranks add their terms between comm_take_turn() and comm_pass_turn(), so any split
// gives the same bits.
#pragma once

#include <stddef.h>

typedef struct Accumulator {
    char *name; // one word
    size_t count;
    double *values;
    struct Accumulator *next; // in order of name, so that a file's bytes do not depend on who came first
} Accumulator;

// NULL if there is none.
const Accumulator *accumulator_find(const Accumulator *list, const char *name);

// Its values. It is added, with zeros, if there is none. One of another length fails with STATUS_BAD_INPUT.
double *accumulator(Accumulator **list, const char *name, size_t count);

void accumulators_free(Accumulator *list);
