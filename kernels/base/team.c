#include "kernels/base/team.h"

#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/base/real.h"

// A message to a neighbour has the side that it goes to as its tag.
enum { TAG_TO_LEADER = SIDES };

static Transport alone = {.size = 1, .ranks_on_node = 1};
static const Transport *team = &alone;
static Traffic traffic;

void team_join(const Transport *transport)
{
    team = transport;
}

void team_leave(void)
{
    alone.rank_on_node = team->rank_on_node; // which chooses the GPU
    team = &alone;
}

int team_rank(void)
{
    return team->rank;
}

int team_size(void)
{
    return team->size;
}

int team_rank_on_node(void)
{
    return team->rank_on_node;
}

int team_ranks_on_node(void)
{
    return team->ranks_on_node;
}

bool team_is_split(void)
{
    return team->size > 1;
}

bool team_leads(void)
{
    return team->rank == 0;
}

bool team_is_at_end(Side side)
{
    return team->rank == (side == BEHIND ? 0 : team->size - 1);
}

bool team_has_neighbour(Side side, bool periodic)
{
    return team_is_split() && (periodic || !team_is_at_end(side));
}

static int neighbour(Side side)
{
    return wrapped(team->rank + (side == BEHIND ? -1 : 1), team->size);
}

void team_send(Side side, bool periodic, const void *bytes, size_t size)
{
    if (!team_has_neighbour(side, periodic))
        return;
    team->send(neighbour(side), (int)side, bytes, size);
    traffic.bytes += (double)size;
}

void team_expect(Side side, bool periodic, void *bytes, size_t size)
{
    if (team_has_neighbour(side, periodic))
        team->expect(neighbour(side), side == BEHIND ? AHEAD : BEHIND, bytes, size);
}

void team_progress(void)
{
    if (team_is_split())
        team->progress();
}

void team_finish(void)
{
    if (!team_is_split())
        return;
    team->finish();
    traffic.waits++;
}

void *parcel_extend(Parcel *parcel, size_t size)
{
    if (!parcel->bytes || parcel->size + size > parcel->capacity) {
        parcel->capacity = parcel->size + parcel->size / 2 + size;
        parcel->bytes = reallocate(parcel->bytes, parcel->capacity, 1);
    }
    parcel->size += size;
    return (char *)parcel->bytes + parcel->size - size;
}

void team_swap(bool periodic, Parcel parcels[SIDES])
{
    size_t sizes[SIDES] = {0};
    Parcel arrived[SIDES] = {0};
    for (Side side = 0; side < SIDES; side++) {
        team_expect(side, periodic, &sizes[side], sizeof(size_t));
        team_send(side, periodic, &parcels[side].size, sizeof(size_t));
    }
    team_finish();
    for (Side side = 0; side < SIDES; side++) {
        team_expect(side, periodic, parcel_extend(&arrived[side], sizes[side]), sizes[side]);
        team_send(side, periodic, parcels[side].bytes, parcels[side].size);
    }
    team_finish();
    for (Side side = 0; side < SIDES; side++) {
        free(parcels[side].bytes);
        parcels[side] = arrived[side];
    }
}

void team_fetch(int owner, void *bytes, size_t size)
{
    if (owner == 0 || (team->rank != owner && !team_leads()))
        return;
    if (team_leads())
        team->expect(owner, TAG_TO_LEADER, bytes, size);
    else
        team->send(0, TAG_TO_LEADER, bytes, size);
    team->finish();
}

void team_fetch_parcel(int owner, Parcel *parcel)
{
    size_t size = parcel->size;
    team_fetch(owner, &size, sizeof size);
    if (team_leads() && owner != 0) {
        parcel->size = 0;
        parcel_extend(parcel, size);
    }
    team_fetch(owner, parcel->bytes, size);
}

void team_share(int owner, void *bytes, size_t size)
{
    if (team_is_split())
        team->broadcast(owner, bytes, size);
}

int64_t team_agree(int64_t value)
{
    team_share(0, &value, sizeof value);
    return value;
}

void team_sum(uint64_t *values, size_t count)
{
    if (team_is_split())
        team->combine(BY_SUM, values, count);
}

double team_largest(double value)
{
    if (team_is_split())
        team->combine(BY_LARGEST, &value, 1);
    return value;
}

bool team_all_have(uint64_t value)
{
    return team_largest((uint64_t)team_agree((int64_t)value) != value) == 0;
}

void team_meet(void)
{
    team_largest(0);
}

void team_take_turn(void *sums, size_t size)
{
    team_expect(BEHIND, false, sums, size);
    team_finish();
}

void team_pass_turn(void *sums, size_t size)
{
    team_send(AHEAD, false, sums, size);
    team_finish();
    team_share(team->size - 1, sums, size);
}

Traffic team_traffic(void)
{
    return traffic;
}

int team_abandon(int status, const char *message)
{
    return team_is_split() ? team->abandon(status, message) : status;
}
