#include "kernels/comm/comm.h"

#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/base/real.h"

// A message to a neighbour has the side that it goes to as its tag.
enum { TAG_TO_LEADER = SIDES };

static Transport alone = {.size = 1, .ranks_on_node = 1};
static const Transport *world = &alone;
static Traffic traffic;

void comm_join(const Transport *transport)
{
    world = transport;
}

void comm_leave(void)
{
    alone.rank_on_node = world->rank_on_node; // which chooses the GPU
    world = &alone;
}

int comm_rank(void)
{
    return world->rank;
}

int comm_size(void)
{
    return world->size;
}

int comm_rank_on_node(void)
{
    return world->rank_on_node;
}

int comm_ranks_on_node(void)
{
    return world->ranks_on_node;
}

bool comm_is_split(void)
{
    return world->size > 1;
}

bool comm_is_root(void)
{
    return world->rank == 0;
}

bool comm_is_at_end(Side side)
{
    return world->rank == (side == BEHIND ? 0 : world->size - 1);
}

bool comm_has_neighbour(Side side, bool periodic)
{
    return comm_is_split() && (periodic || !comm_is_at_end(side));
}

static int neighbour(Side side)
{
    return wrapped(world->rank + (side == BEHIND ? -1 : 1), world->size);
}

void comm_send(Side side, bool periodic, const void *bytes, size_t size)
{
    if (!comm_has_neighbour(side, periodic))
        return;
    world->send(neighbour(side), (int)side, bytes, size);
    traffic.bytes += (double)size;
}

void comm_expect(Side side, bool periodic, void *bytes, size_t size)
{
    if (comm_has_neighbour(side, periodic))
        world->expect(neighbour(side), side == BEHIND ? AHEAD : BEHIND, bytes, size);
}

void comm_progress(void)
{
    if (comm_is_split())
        world->progress();
}

void comm_finish(void)
{
    if (!comm_is_split())
        return;
    world->finish();
    traffic.waits++;
}

void *message_extend(MessageBuffer *message, size_t size)
{
    if (!message->bytes || message->size + size > message->capacity) {
        message->capacity = message->size + message->size / 2 + size;
        message->bytes = reallocate(message->bytes, message->capacity, 1);
    }
    message->size += size;
    return (char *)message->bytes + message->size - size;
}

void comm_swap(bool periodic, MessageBuffer messages[SIDES])
{
    size_t sizes[SIDES] = {0};
    MessageBuffer arrived[SIDES] = {0};
    for (Side side = 0; side < SIDES; side++) {
        comm_expect(side, periodic, &sizes[side], sizeof(size_t));
        comm_send(side, periodic, &messages[side].size, sizeof(size_t));
    }
    comm_finish();
    for (Side side = 0; side < SIDES; side++) {
        comm_expect(side, periodic, message_extend(&arrived[side], sizes[side]), sizes[side]);
        comm_send(side, periodic, messages[side].bytes, messages[side].size);
    }
    comm_finish();
    for (Side side = 0; side < SIDES; side++) {
        free(messages[side].bytes);
        messages[side] = arrived[side];
    }
}

void comm_fetch(int owner, void *bytes, size_t size)
{
    if (owner == 0 || (world->rank != owner && !comm_is_root()))
        return;
    if (comm_is_root())
        world->expect(owner, TAG_TO_LEADER, bytes, size);
    else
        world->send(0, TAG_TO_LEADER, bytes, size);
    world->finish();
}

void comm_fetch_message(int owner, MessageBuffer *message)
{
    size_t size = message->size;
    comm_fetch(owner, &size, sizeof size);
    if (comm_is_root() && owner != 0) {
        message->size = 0;
        message_extend(message, size);
    }
    comm_fetch(owner, message->bytes, size);
}

void comm_broadcast(int owner, void *bytes, size_t size)
{
    if (comm_is_split())
        world->broadcast(owner, bytes, size);
}

int64_t comm_from_root(int64_t value)
{
    comm_broadcast(0, &value, sizeof value);
    return value;
}

void comm_sum(uint64_t *values, size_t count)
{
    if (comm_is_split())
        world->combine(BY_SUM, values, count);
}

double comm_largest(double value)
{
    if (comm_is_split())
        world->combine(BY_LARGEST, &value, 1);
    return value;
}

bool comm_all_have(uint64_t value)
{
    return comm_largest((uint64_t)comm_from_root((int64_t)value) != value) == 0;
}

void comm_barrier(void)
{
    comm_largest(0);
}

void comm_take_turn(void *sums, size_t size)
{
    comm_expect(BEHIND, false, sums, size);
    comm_finish();
}

void comm_pass_turn(void *sums, size_t size)
{
    comm_send(AHEAD, false, sums, size);
    comm_finish();
    comm_broadcast(world->size - 1, sums, size);
}

Traffic comm_traffic(void)
{
    return traffic;
}

int comm_abandon(int status, const char *message)
{
    return comm_is_split() ? world->abandon(status, message) : status;
}
