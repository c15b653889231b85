#define ANY_LANES
#include "kernels/fields/planes.h"

#include <stdlib.h>

#include "kernels/base/lanes.h"
#include "kernels/base/memory.h"
#include "kernels/device.h"
#include "kernels/fields/halos.h"

enum { WORTH_THREADS = 1 << 14 }; // values to copy

Planes planes_create_on(const Device *device, int slots, int rows, int columns)
{
    Planes planes = {NULL, slots, rows, columns, planes_pitch(columns), device};
    size_t bytes = planes_bytes(&planes);
    planes.data = device ? device->allocate(bytes) : allocate_untouched(bytes, 1);
    planes_zero(&planes);
    return planes;
}

Planes planes_create(int slots, int rows, int columns)
{
    return planes_create_on(NULL, slots, rows, columns);
}

void planes_free(Planes *planes)
{
    (planes->device ? planes->device->release : free)(planes->data);
    planes->data = NULL;
}

void planes_copy(Planes *to, const Planes *from)
{
    copy_anywhere(to->device ? to->device : from->device, to->data, from->data, planes_bytes(to));
}

Planes planes_first_rows(const Planes *planes, int rows)
{
    Planes first = planes_create(1, rows, planes->columns);
    planes_copy(&first, planes);
    return first;
}

Planes planes_slot(const Planes *planes, int slot)
{
    Planes one = *planes;
    if (planes->data)
        one.data = planes_row(planes, slot, 0) - HALO;
    one.slots = 1;
    return one;
}

Planes planes_one_row(const Planes *planes, int slot, int row)
{
    Planes one = *planes;
    one.data = planes_row(planes, slot, row) - HALO;
    one.slots = one.rows = 1;
    return one;
}

// Threads share the rows of each slot as the field step does, so that the first touch places them well.
void planes_zero(Planes *planes)
{
    ON_DEVICE(planes, planes_zero, planes);
#pragma omp parallel
    for (int slot = 0; slot < planes->slots; slot++) {
#pragma omp for schedule(static) nowait
        for (int row = 0; row < planes->rows; row++)
            memset(planes_row(planes, slot, row) - HALO, 0, planes->pitch * sizeof(real));
    }
}

void planes_add(Planes *to, real factor, const Planes *from)
{
    ON_DEVICE(to, planes_add, to, factor, from);
#pragma omp parallel for schedule(static)
    for (int row = 0; row < to->slots * to->rows; row++) {
        real *sum = planes_row(to, 0, row);
        const real *term = planes_row(from, 0, row);
        for (int i = -HALO; i < to->columns + HALO; i += LANES)
            lanes_store(sum + i, lanes_load(sum + i) + factor * lanes_load(term + i));
    }
}

void row_close_ends(real *row, int columns, bool periodic)
{
    if (!periodic) {
        memset(row + columns, 0, HALO * sizeof(real));
        memset(row - HALO, 0, HALO * sizeof(real));
        return;
    }
    for (int i = 0; i < HALO; i++) { // in this order, also a row shorter than the halo repeats
        row[columns + i] = row[i];
        row[-1 - i] = row[columns - 1 - i];
    }
}

static void close_own_ends(const Planes *planes, bool periodic)
{
    ON_DEVICE(planes, planes_close_ends, planes, 1, periodic);
#pragma omp parallel for schedule(static)
    for (int row = 0; row < planes->slots * planes->rows; row++)
        row_close_ends(planes_row(planes, 0, row), planes->columns, periodic);
}

void planes_close_ends(const Planes *planes, bool periodic)
{
    close_own_ends(planes, periodic);
    halos_share(planes, 1, HALO, periodic);
}

void planes_shift(Planes *planes, int cells)
{
    ON_DEVICE(planes, planes_shift, planes, cells);
#pragma omp parallel for schedule(static)
    for (int row = 0; row < planes->slots * planes->rows; row++) {
        real *values = planes_row(planes, 0, row);
        memmove(values, values + cells, planes->columns * sizeof(real));
    }
}

void planes_damp_ends(Planes *planes, const real *factor, int behind, int ahead)
{
    ON_DEVICE(planes, planes_damp_ends, planes, factor, behind, ahead);
#pragma omp parallel for schedule(static) if (behind + ahead > 0)
    for (int row = 0; row < planes->slots * planes->rows; row++) {
        real *values = planes_row(planes, 0, row);
        for (int i = 0; i < behind; i++)
            values[i] *= factor[i];
        for (int i = planes->columns - ahead; i < planes->columns; i++)
            values[i] *= factor[i];
    }
}

void planes_pack(const Planes *planes, int first, int count, real *packed)
{
    ON_DEVICE(planes, planes_pack, planes, first, count, packed);
#pragma omp parallel for schedule(static) if (packed_count(planes, count) > WORTH_THREADS)
    for (int row = 0; row < planes->slots * planes->rows; row++)
        memcpy(packed + (ptrdiff_t)row * count, planes_row(planes, 0, row) + first, count * sizeof(real));
}

void planes_unpack(const Planes *planes, int first, int count, const real *packed)
{
    ON_DEVICE(planes, planes_unpack, planes, first, count, packed);
#pragma omp parallel for schedule(static) if (packed_count(planes, count) > WORTH_THREADS)
    for (int row = 0; row < planes->slots * planes->rows; row++)
        memcpy(planes_row(planes, 0, row) + first, packed + (ptrdiff_t)row * count, count * sizeof(real));
}

bool planes_are_finite(const Planes *planes)
{
    ON_DEVICE(planes, planes_are_finite, planes);
    bool finite = true;
#pragma omp parallel for schedule(static) reduction(&& : finite)
    for (int row = 0; row < planes->slots * planes->rows; row++) {
        const real *values = planes_row(planes, 0, row);
        lanes_mask bad = lanes_of(0) != 0;
        for (int i = 0; i < planes->columns; i += LANES)
            bad |= lanes_load(values + i) * 0 != 0;
        finite = finite && !lanes_any(bad);
    }
    return finite;
}

bool slot_is_zero(const Planes *planes, int slot)
{
    bool zero = true;
#pragma omp parallel for schedule(static) reduction(&& : zero)
    for (int row = 0; row < planes->rows; row++) {
        const real *values = planes_row(planes, slot, row);
        for (int i = 0; zero && i < planes->columns; i += LANES)
            zero = !lanes_any(lanes_load(values + i) != 0);
    }
    return zero;
}
