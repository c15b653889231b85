#include "kernels/deposit/deposit_exchange.h"

#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

static bool reaches(const DepositExchange *exchange, int range, Side side)
{
    int first = exchange->ranges->ranges[range].column - PATCH_BEHIND;
    return (side == BEHIND ? first < 0 : first + PATCH_COLUMNS > exchange->columns) &&
           comm_has_neighbour(side, exchange->grid->periodic);
}

static bool is_outer(const DepositExchange *exchange, int range)
{
    return reaches(exchange, range, BEHIND) || reaches(exchange, range, AHEAD);
}

static int in_summing_order(const void *first, const void *second)
{
    const Spot *a = first, *b = second;
    return a->row != b->row         ? a->row - b->row
           : a->view != b->view     ? a->view - b->view
           : a->column != b->column ? a->column - b->column
                                    : a->patch - b->patch;
}

// Lists the rank's own spots, and the same for each neighbour that they reach, with columns from that border.
static void list_own(DepositExchange *exchange, MessageBuffer told[SIDES])
{
    const Ranges *ranges = exchange->ranges;
    exchange->order = allocate((size_t)ranges->count, sizeof(int));
    exchange->spots = (Spots){reallocate(NULL, (size_t)ranges->count, sizeof(Spot)), ranges->count};
    for (int p = 0; p < ranges->count; p++) {
        const ParticleRange *range = &ranges->ranges[p];
        Spot spot = exchange->spots.spots[p] = (Spot){range->row, range->view, range->column, p};
        if (is_outer(exchange, p))
            exchange->order[exchange->outer++] = p;
        for (Side side = 0; side < SIDES; side++, spot.column -= exchange->columns)
            if (reaches(exchange, p, side))
                *(Spot *)message_extend(&told[side], sizeof spot) = spot;
    }
    for (int p = 0, next = exchange->outer; p < ranges->count; p++)
        if (!is_outer(exchange, p))
            exchange->order[next++] = p;
}

static real *patch_or_flux(DepositBuffers *buffers, int index, bool flux)
{
    return flux ? buffers_flux(buffers, index) : patch_at(buffers, index);
}

static void expect_guests(DepositExchange *exchange, Side side, const MessageBuffer *told)
{
    Spots *list = comm_is_at_end(side) ? &exchange->wrapped : &exchange->spots;
    DepositBuffers *buffers = exchange->buffers;
    size_t count = told->size / sizeof(Spot);
    list->spots = reallocate(list->spots, (size_t)list->count + count, sizeof(Spot));
    for (size_t n = 0; n < count; n++) {
        Spot spot = ((const Spot *)told->bytes)[n];
        spot.column += side == AHEAD ? exchange->columns : 0;
        spot.patch = exchange->spots.count + exchange->wrapped.count;
        list->spots[list->count++] = spot;
        for (int flux = 0; flux <= exchange->with_flux; flux++)
            comm_expect(side, exchange->grid->periodic, patch_or_flux(buffers, spot.patch, flux),
                        buffers->size * sizeof(real));
    }
}

DepositExchange deposit_exchange_begin(const ParticleGrid *grid, bool with_flux, const Ranges *ranges,
                                       DepositBuffers *buffers, int columns)
{
    DepositExchange exchange = {grid, ranges, buffers, .columns = columns, .with_flux = with_flux};
    MessageBuffer told[SIDES] = {0};
    list_own(&exchange, told);
    comm_swap(grid->periodic, told);
    int guests = (int)((told[BEHIND].size + told[AHEAD].size) / sizeof(Spot));
    buffers_reserve(buffers, grid, ranges->count + guests);
    for (Side side = 0; side < SIDES; side++) {
        expect_guests(&exchange, side, &told[side]);
        free(told[side].bytes);
    }
    if (guests > 0)
        qsort(exchange.spots.spots, (size_t)exchange.spots.count, sizeof(Spot), in_summing_order);
    return exchange;
}

void deposit_exchange_send(const DepositExchange *exchange)
{
    DepositBuffers *buffers = exchange->buffers;
    for (const int *range = exchange->order; range < exchange->order + exchange->outer; range++)
        for (Side side = 0; side < SIDES; side++)
            for (int flux = 0; flux <= exchange->with_flux && reaches(exchange, *range, side); flux++)
                comm_send(side, exchange->grid->periodic, patch_or_flux(buffers, *range, flux),
                          buffers->size * sizeof(real));
}

void deposit_exchange_progress(void)
{
    comm_progress();
}

// One rank also adds what wraps round after the rest.
void deposit_exchange_end(DepositExchange *exchange, const Target *targets)
{
    comm_finish();
    buffers_sum(exchange->buffers, exchange->grid, exchange->spots, targets);
    buffers_sum(exchange->buffers, exchange->grid, exchange->wrapped, targets);
    free(exchange->order);
    free(exchange->spots.spots);
    free(exchange->wrapped.spots);
}
