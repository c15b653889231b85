// The halos of planes that are split among ranks. Without a team, these do nothing.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "kernels/fields/planes.h"

typedef struct {
    const Planes *planes;
    int count;
    int width; // the columns that are filled on each side
    bool periodic;
} Halos;

// Fills the halos with the neighbours' columns. Between the two calls the caller may work, but not begin
// another exchange.
void halos_begin(Halos halos);
void halos_end(Halos halos);
void halos_share(const Planes planes[], int count, int width, bool periodic);

// A device deposits on its halos too. They are cleared before, and afterwards added to the neighbours'
// columns.
void halos_clear(const Planes *planes);
void halos_fold(const Planes *planes, bool periodic);
