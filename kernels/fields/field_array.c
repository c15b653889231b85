#define ANY_LANES
#include "kernels/fields/field_array.h"

#include <stdlib.h>

#include "kernels/base/lanes.h"
#include "kernels/base/memory.h"
#include "kernels/fields/guard_exchange.h"
#include "kernels/fields/on_device.h"

enum { WORTH_THREADS = 1 << 14 }; // values to copy

FieldArray field_create_on(const Device *device, int slots, int rows, int columns)
{
    FieldArray array = {NULL, slots, rows, columns, field_pitch(columns), device};
    size_t bytes = field_bytes(&array);
    array.data = device ? device->allocate(bytes) : allocate_untouched(bytes, 1);
    field_zero(&array);
    return array;
}

FieldArray field_create(int slots, int rows, int columns)
{
    return field_create_on(NULL, slots, rows, columns);
}

void field_free(FieldArray *array)
{
    (array->device ? array->device->release : free)(array->data);
    array->data = NULL;
}

void field_copy(FieldArray *to, const FieldArray *from)
{
    copy_anywhere(to->device ? to->device : from->device, to->data, from->data, field_bytes(to));
}

FieldArray field_first_rows(const FieldArray *array, int rows)
{
    FieldArray first = field_create(1, rows, array->columns);
    field_copy(&first, array);
    return first;
}

FieldArray field_slot(const FieldArray *array, int slot)
{
    FieldArray one = *array;
    if (array->data)
        one.data = field_row(array, slot, 0) - GUARD_CELLS;
    one.slots = 1;
    return one;
}

FieldArray field_one_row(const FieldArray *array, int slot, int row)
{
    FieldArray one = *array;
    one.data = field_row(array, slot, row) - GUARD_CELLS;
    one.slots = one.rows = 1;
    return one;
}

// Threads share the rows of each slot as the field step does, so that the first touch places them well.
void field_zero(FieldArray *array)
{
    ON_DEVICE(array, fields->field_zero, array);
#pragma omp parallel
    for (int slot = 0; slot < array->slots; slot++) {
#pragma omp for schedule(static) nowait
        for (int row = 0; row < array->rows; row++)
            memset(field_row(array, slot, row) - GUARD_CELLS, 0, array->pitch * sizeof(real));
    }
}

void field_add(FieldArray *to, real factor, const FieldArray *from)
{
    ON_DEVICE(to, fields->field_add, to, factor, from);
#pragma omp parallel for schedule(static)
    for (int row = 0; row < to->slots * to->rows; row++) {
        real *sum = field_row(to, 0, row);
        const real *term = field_row(from, 0, row);
        for (int i = -GUARD_CELLS; i < to->columns + GUARD_CELLS; i += LANES)
            lanes_store(sum + i, lanes_load(sum + i) + factor * lanes_load(term + i));
    }
}

void row_fill_guard_cells(real *row, int columns, bool periodic)
{
    if (!periodic) {
        memset(row + columns, 0, GUARD_CELLS * sizeof(real));
        memset(row - GUARD_CELLS, 0, GUARD_CELLS * sizeof(real));
        return;
    }
    for (int i = 0; i < GUARD_CELLS; i++) { // in this order, also a row shorter than the guard cells repeats
        row[columns + i] = row[i];
        row[-1 - i] = row[columns - 1 - i];
    }
}

static void close_own_ends(const FieldArray *array, bool periodic)
{
    ON_DEVICE(array, fields->fill_guard_cells, array, 1, periodic);
#pragma omp parallel for schedule(static)
    for (int row = 0; row < array->slots * array->rows; row++)
        row_fill_guard_cells(field_row(array, 0, row), array->columns, periodic);
}

void exchange_guard_cells(const FieldArray *array, bool periodic)
{
    close_own_ends(array, periodic);
    exchange_inner_guards(array, 1, GUARD_CELLS, periodic);
}

void field_shift(FieldArray *array, int cells)
{
    ON_DEVICE(array, fields->field_shift, array, cells);
#pragma omp parallel for schedule(static)
    for (int row = 0; row < array->slots * array->rows; row++) {
        real *values = field_row(array, 0, row);
        memmove(values, values + cells, array->columns * sizeof(real));
    }
}

void field_damp_ends(FieldArray *array, const real *factor, int behind, int ahead)
{
    ON_DEVICE(array, fields->field_damp_ends, array, factor, behind, ahead);
#pragma omp parallel for schedule(static) if (behind + ahead > 0)
    for (int row = 0; row < array->slots * array->rows; row++) {
        real *values = field_row(array, 0, row);
        for (int i = 0; i < behind; i++)
            values[i] *= factor[i];
        for (int i = array->columns - ahead; i < array->columns; i++)
            values[i] *= factor[i];
    }
}

void field_pack(const FieldArray *array, int first, int count, real *packed)
{
    ON_DEVICE(array, fields->field_pack, array, first, count, packed);
#pragma omp parallel for schedule(static) if (packed_count(array, count) > WORTH_THREADS)
    for (int row = 0; row < array->slots * array->rows; row++)
        memcpy(packed + (ptrdiff_t)row * count, field_row(array, 0, row) + first, count * sizeof(real));
}

void field_unpack(const FieldArray *array, int first, int count, const real *packed)
{
    ON_DEVICE(array, fields->field_unpack, array, first, count, packed);
#pragma omp parallel for schedule(static) if (packed_count(array, count) > WORTH_THREADS)
    for (int row = 0; row < array->slots * array->rows; row++)
        memcpy(field_row(array, 0, row) + first, packed + (ptrdiff_t)row * count, count * sizeof(real));
}

bool field_is_finite(const FieldArray *array)
{
    ON_DEVICE(array, fields->field_is_finite, array);
    bool finite = true;
#pragma omp parallel for schedule(static) reduction(&& : finite)
    for (int row = 0; row < array->slots * array->rows; row++) {
        const real *values = field_row(array, 0, row);
        lanes_mask bad = lanes_of(0) != 0;
        for (int i = 0; i < array->columns; i += LANES)
            bad |= lanes_load(values + i) * 0 != 0;
        finite = finite && !lanes_any(bad);
    }
    return finite;
}

bool slot_is_zero(const FieldArray *array, int slot)
{
    bool zero = true;
#pragma omp parallel for schedule(static) reduction(&& : zero)
    for (int row = 0; row < array->rows; row++) {
        const real *values = field_row(array, slot, row);
        for (int i = 0; zero && i < array->columns; i += LANES)
            zero = !lanes_any(lanes_load(values + i) != 0);
    }
    return zero;
}
