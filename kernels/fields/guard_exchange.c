#include "kernels/fields/guard_exchange.h"

#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

// They only grow, as a step has hundreds of exchanges.
static MessageBuffer outgoing[SIDES], incoming[SIDES];

bool has_inner_guards(void)
{
    return comm_is_split();
}

void global_any(uint64_t *flags, int count)
{
    comm_sum(flags, (size_t)count);
}

static real *room_in(MessageBuffer *message, size_t count)
{
    message->size = 0;
    return message_extend(message, count * sizeof(real));
}

// The first of `width` columns beside one end: inside it, or in the guard cells.
static int column_beside(const FieldArray *array, Side side, int width, bool inside)
{
    return side == BEHIND ? (inside ? 0 : -width) : array->columns - (inside ? width : 0);
}

static void post(GuardExchange guards, bool inside)
{
    size_t count = 0;
    for (int n = 0; n < guards.count; n++)
        count += packed_count(&guards.array[n], guards.width);
    for (Side side = 0; side < SIDES; side++) {
        if (!comm_has_neighbour(side, guards.periodic))
            continue;
        comm_expect(side, guards.periodic, room_in(&incoming[side], count), count * sizeof(real));
        real *next = room_in(&outgoing[side], count);
        for (const FieldArray *array = guards.array; array < guards.array + guards.count; array++) {
            field_pack(array, column_beside(array, side, guards.width, inside), guards.width, next);
            next += packed_count(array, guards.width);
        }
        comm_send(side, guards.periodic, outgoing[side].bytes, count * sizeof(real));
    }
}

void guard_exchange_begin(GuardExchange guards)
{
    post(guards, true);
}

void guard_exchange_end(GuardExchange guards)
{
    comm_finish();
    for (Side side = 0; side < SIDES; side++) {
        const real *next = incoming[side].bytes;
        for (int n = 0; n < guards.count && comm_has_neighbour(side, guards.periodic); n++) {
            const FieldArray *array = &guards.array[n];
            field_unpack(array, column_beside(array, side, guards.width, false), guards.width, next);
            next += packed_count(array, guards.width);
        }
    }
}

void exchange_inner_guards(const FieldArray array[], int count, int width, bool periodic)
{
    const GuardExchange guards = {array, count, width, periodic};
    guard_exchange_begin(guards);
    guard_exchange_end(guards);
}

void clear_guard_cells(const FieldArray *array)
{
    if (!comm_is_split())
        return;
    real *zeros = allocate(packed_count(array, GUARD_CELLS), sizeof(real));
    for (Side side = 0; side < SIDES; side++)
        field_unpack(array, column_beside(array, side, GUARD_CELLS, false), GUARD_CELLS, zeros);
    free(zeros);
}

void exchange_guard_sums(const FieldArray *array, bool periodic)
{
    post((GuardExchange){array, 1, GUARD_CELLS, periodic}, false);
    comm_finish();
    for (Side side = 0; side < SIDES; side++) {
        if (!comm_has_neighbour(side, periodic))
            continue;
        int first = column_beside(array, side, GUARD_CELLS, true);
        real *sums = outgoing[side].bytes;
        const real *theirs = incoming[side].bytes;
        field_pack(array, first, GUARD_CELLS, sums);
        for (size_t n = 0; n < packed_count(array, GUARD_CELLS); n++)
            sums[n] += theirs[n];
        field_unpack(array, first, GUARD_CELLS, sums);
    }
}
