#include "kernels/fields/halos.h"

#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/base/team.h"

// They only grow, as a step has hundreds of exchanges.
static Parcel outgoing[SIDES], incoming[SIDES];

static real *room_in(Parcel *parcel, size_t count)
{
    parcel->size = 0;
    return parcel_extend(parcel, count * sizeof(real));
}

// The first of `width` columns beside one end: inside it, or in the halo.
static int column_beside(const Planes *planes, Side side, int width, bool inside)
{
    return side == BEHIND ? (inside ? 0 : -width) : planes->columns - (inside ? width : 0);
}

static void post(Halos halos, bool inside)
{
    size_t count = 0;
    for (int n = 0; n < halos.count; n++)
        count += packed_count(&halos.planes[n], halos.width);
    for (Side side = 0; side < SIDES; side++) {
        if (!team_has_neighbour(side, halos.periodic))
            continue;
        team_expect(side, halos.periodic, room_in(&incoming[side], count), count * sizeof(real));
        real *next = room_in(&outgoing[side], count);
        for (const Planes *planes = halos.planes; planes < halos.planes + halos.count; planes++) {
            planes_pack(planes, column_beside(planes, side, halos.width, inside), halos.width, next);
            next += packed_count(planes, halos.width);
        }
        team_send(side, halos.periodic, outgoing[side].bytes, count * sizeof(real));
    }
}

void halos_begin(Halos halos)
{
    post(halos, true);
}

void halos_end(Halos halos)
{
    team_finish();
    for (Side side = 0; side < SIDES; side++) {
        const real *next = incoming[side].bytes;
        for (int n = 0; n < halos.count && team_has_neighbour(side, halos.periodic); n++) {
            const Planes *planes = &halos.planes[n];
            planes_unpack(planes, column_beside(planes, side, halos.width, false), halos.width, next);
            next += packed_count(planes, halos.width);
        }
    }
}

void halos_share(const Planes planes[], int count, int width, bool periodic)
{
    const Halos halos = {planes, count, width, periodic};
    halos_begin(halos);
    halos_end(halos);
}

void halos_clear(const Planes *planes)
{
    if (!team_is_split())
        return;
    real *zeros = allocate(packed_count(planes, HALO), sizeof(real));
    for (Side side = 0; side < SIDES; side++)
        planes_unpack(planes, column_beside(planes, side, HALO, false), HALO, zeros);
    free(zeros);
}

void halos_fold(const Planes *planes, bool periodic)
{
    post((Halos){planes, 1, HALO, periodic}, false);
    team_finish();
    for (Side side = 0; side < SIDES; side++) {
        if (!team_has_neighbour(side, periodic))
            continue;
        int first = column_beside(planes, side, HALO, true);
        real *sums = outgoing[side].bytes;
        const real *theirs = incoming[side].bytes;
        planes_pack(planes, first, HALO, sums);
        for (size_t n = 0; n < packed_count(planes, HALO); n++)
            sums[n] += theirs[n];
        planes_unpack(planes, first, HALO, sums);
    }
}
