// A stack of r-z arrays: one quantity, with a plane for each azimuthal slot.
//
// Slot 0 is mode 0; slots 2m - 1 and 2m multiply cos(m theta) and sin(m theta).
// z runs fastest. Each row has GUARD_CELLS columns before and after it, so that z stencils need no tests.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "kernels/base/real.h"

enum { GUARD_CELLS = 32 };

// Kernels work on whole blocks of columns, so a column's bits never depend on where a loop ends.
// They may write past the last column, to the end of its block; closing the ends mends that.
enum { COLUMN_BLOCK = 32 };

HOST_DEVICE int whole_blocks(int columns)
{
    return groups_of(COLUMN_BLOCK, columns) * COLUMN_BLOCK;
}

typedef struct {
    real *data; // NULL until created
    int slots, rows, columns;
    ptrdiff_t pitch;
    const Device *device;
} FieldArray;

HOST_DEVICE real *field_row(const FieldArray *array, int slot, int row)
{
    return array->data + ((ptrdiff_t)slot * array->rows + row) * array->pitch + GUARD_CELLS;
}

// Only these five know how modes are stored. Mode 0 has a cosine alone.
HOST_DEVICE int cos_slot(int mode)
{
    return mode > 0 ? 2 * mode - 1 : 0;
}

HOST_DEVICE int sin_slot(int mode)
{
    return 2 * mode;
}

HOST_DEVICE int slot_count(int modes)
{
    return 2 * modes - 1;
}

HOST_DEVICE bool is_cos_slot(int slot)
{
    return slot == 0 || slot % 2;
}

HOST_DEVICE int slot_mode(int slot)
{
    return (slot + 1) / 2;
}

// d/dtheta couples a slot with its partner: (df/dtheta)[slot] = slot_turn(slot) * f[slot_partner(slot)].
HOST_DEVICE int slot_partner(int slot)
{
    return is_cos_slot(slot) ? sin_slot(slot_mode(slot)) : cos_slot(slot_mode(slot));
}

HOST_DEVICE int slot_turn(int slot)
{
    return is_cos_slot(slot) ? slot_mode(slot) : -slot_mode(slot);
}

// What multiplies the partner in factor (1/r) df/dtheta.
HOST_DEVICE real theta_factor(real factor, int slot, real inverse_r)
{
    return factor * (real)slot_turn(slot) * inverse_r;
}

// f(-r) / f(r) for a mode of a scalar or z component, or of a polar one: r or theta.
HOST_DEVICE int axis_parity(int mode, bool polar)
{
    return (mode + polar) % 2 ? -1 : 1;
}

// An odd number of cache lines to a row spreads a radial stencil over all of the cache.
HOST_DEVICE int field_pitch(int columns)
{
    int line = CACHE_LINE / sizeof(real);
    return (groups_of(line, GUARD_CELLS + whole_blocks(columns) + GUARD_CELLS) | 1) * line;
}

HOST_DEVICE size_t field_bytes(const FieldArray *array)
{
    return (size_t)array->slots * array->rows * array->pitch * sizeof(real);
}

// Zeroed arrays, on the host or on a device. The arrays of one call below are all in the same place.
FieldArray field_create(int slots, int rows, int columns);
FieldArray field_create_on(const Device *device, int slots, int rows, int columns);
void field_free(FieldArray *array);

// Between any two places. The shapes must match.
void field_copy(FieldArray *to, const FieldArray *from);

// A copy on the host of the first rows of slot 0.
FieldArray field_first_rows(const FieldArray *array, int rows);

// One slot of a stack, or one row of that, sharing its memory.
FieldArray field_slot(const FieldArray *array, int slot);
FieldArray field_one_row(const FieldArray *array, int slot, int row);

void field_zero(FieldArray *array);

// to += factor * from
void field_add(FieldArray *to, real factor, const FieldArray *from);

// Fills the guard cells: with a neighbouring rank's columns, or the far end's if periodic, or else with
// zeros.
void exchange_guard_cells(const FieldArray *array, bool periodic);
void row_fill_guard_cells(real *row, int columns, bool periodic);

// Column i takes the value of column i + cells, from the guard cells if need be.
void field_shift(FieldArray *array, int cells);

// Multiplies the first `behind` and the last `ahead` columns by their factors.
void field_damp_ends(FieldArray *array, const real *factor, int behind, int ahead);

// `count` columns from `first`, which may be in the guard cells, to and from [slot][row][column] on the host.
void field_pack(const FieldArray *array, int first, int count, real *packed);
void field_unpack(const FieldArray *array, int first, int count, const real *packed);

HOST_DEVICE size_t packed_count(const FieldArray *array, int columns)
{
    return (size_t)array->slots * array->rows * columns;
}

bool field_is_finite(const FieldArray *array);

// On the host only.
bool slot_is_zero(const FieldArray *array, int slot);
