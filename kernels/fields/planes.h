// A stack of r-z planes: one quantity, with a plane for each azimuthal slot.
//
// Slot 0 is mode 0; slots 2m - 1 and 2m multiply cos(m theta) and sin(m theta).
// z runs fastest. Each row has HALO columns before and after it, so that z stencils need no tests.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "kernels/base/real.h"

enum { HALO = 32 };

// Kernels work on whole blocks of columns, so a column's bits never depend on where a loop ends.
// They may write past the last column, to the end of its block; closing the ends mends that.
enum { COLUMN_BLOCK = 32 };

BODY int whole_blocks(int columns)
{
    return groups_of(COLUMN_BLOCK, columns) * COLUMN_BLOCK;
}

typedef struct {
    real *data; // NULL until created
    int slots, rows, columns;
    ptrdiff_t pitch;
    const Device *device;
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

// What multiplies the partner in factor (1/r) df/dtheta.
BODY real theta_factor(real factor, int slot, real inverse_r)
{
    return factor * (real)slot_turn(slot) * inverse_r;
}

// f(-r) / f(r) for a mode of a scalar or z component, or of a polar one: r or theta.
BODY int axis_parity(int mode, bool polar)
{
    return (mode + polar) % 2 ? -1 : 1;
}

// An odd number of cache lines to a row spreads a radial stencil over all of the cache.
BODY int planes_pitch(int columns)
{
    int line = CACHE_LINE / sizeof(real);
    return (groups_of(line, HALO + whole_blocks(columns) + HALO) | 1) * line;
}

BODY size_t planes_bytes(const Planes *planes)
{
    return (size_t)planes->slots * planes->rows * planes->pitch * sizeof(real);
}

// Zeroed planes, on the host or on a device. The planes of one call below are all in the same place.
Planes planes_create(int slots, int rows, int columns);
Planes planes_create_on(const Device *device, int slots, int rows, int columns);
void planes_free(Planes *planes);

// Between any two places. The shapes must match.
void planes_copy(Planes *to, const Planes *from);

// A copy on the host of the first rows of slot 0.
Planes planes_first_rows(const Planes *planes, int rows);

// One slot of a stack, or one row of that, sharing its memory.
Planes planes_slot(const Planes *planes, int slot);
Planes planes_one_row(const Planes *planes, int slot, int row);

void planes_zero(Planes *planes);

// to += factor * from
void planes_add(Planes *to, real factor, const Planes *from);

// Fills the halos: with a neighbouring rank's columns, or the far end's if periodic, or else with zeros.
void planes_close_ends(const Planes *planes, bool periodic);
void row_close_ends(real *row, int columns, bool periodic);

// Column i takes the value of column i + cells, from the halo if need be.
void planes_shift(Planes *planes, int cells);

// Multiplies the first `behind` and the last `ahead` columns by their factors.
void planes_damp_ends(Planes *planes, const real *factor, int behind, int ahead);

// `count` columns from `first`, which may be in the halos, to and from [slot][row][column] on the host.
void planes_pack(const Planes *planes, int first, int count, real *packed);
void planes_unpack(const Planes *planes, int first, int count, const real *packed);

BODY size_t packed_count(const Planes *planes, int columns)
{
    return (size_t)planes->slots * planes->rows * columns;
}

bool planes_are_finite(const Planes *planes);

// On the host only.
bool slot_is_zero(const Planes *planes, int slot);
