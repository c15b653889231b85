// A stack of r-z planes: one quantity, with a plane for each azimuthal slot.
//
// Slot 0 is mode 0; slots 2m - 1 and 2m multiply cos(m theta) and sin(m theta).
// z runs fastest. Each row has HALO columns before and after it, so that z stencils need no tests.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "kernels/real.h"

enum { HALO = 32 };

typedef struct {
    real *data; // NULL until created
    int slots, rows, columns;
    ptrdiff_t pitch;
} Planes;

BODY real *planes_row(const Planes *planes, int slot, int row)
{
    return planes->data + ((ptrdiff_t)slot * planes->rows + row) * planes->pitch + HALO;
}

BODY int slot_mode(int slot)
{
    return (slot + 1) / 2;
}

// d/dtheta couples a slot with its partner: (df/dtheta)[slot] = slot_turn(slot) * f[slot_partner(slot)].
BODY int slot_partner(int slot)
{
    return slot == 0 ? 0 : slot % 2 ? slot + 1 : slot - 1;
}

BODY int slot_turn(int slot)
{
    return slot % 2 ? slot_mode(slot) : -slot_mode(slot);
}

// Zeroed planes.
Planes planes_create(int slots, int rows, int columns);
void planes_free(Planes *planes);

// One slot of a stack, sharing its memory.
Planes planes_slot(const Planes *planes, int slot);

void planes_zero(Planes *planes);

// to += factor * from
void planes_add(Planes *to, real factor, const Planes *from);

// Fills the halos: with the far end's columns if periodic, else with zeros.
void planes_close_ends(const Planes *planes, bool periodic);

// Column i takes the value of column i + cells, or zero if there is none.
void planes_shift(Planes *planes, int cells);

bool planes_are_finite(const Planes *planes);
