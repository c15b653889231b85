// The guard cells of arrays that are split among ranks. With one rank, these do nothing.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "kernels/fields/field_array.h"

typedef struct {
    const FieldArray *array;
    int count;
    int width; // the columns that are filled on each side
    bool periodic;
} GuardExchange;

bool has_inner_guards(void); // there is more than one rank

// Each flag becomes nonzero if it is on any rank.
void global_any(uint64_t *flags, int count);

// Fills the guard cells with the neighbours' columns. Between the two calls the caller may work, but not
// begin another exchange.
void guard_exchange_begin(GuardExchange guards);
void guard_exchange_end(GuardExchange guards);
void exchange_inner_guards(const FieldArray array[], int count, int width, bool periodic);

// A device deposits on its guard cells too. They are cleared before, and afterwards added to the neighbours'
// columns.
void clear_guard_cells(const FieldArray *array);
void exchange_guard_sums(const FieldArray *array, bool periodic);
