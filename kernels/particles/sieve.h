// Picks, from a boosted step's moves, the few that output in the laboratory may need.
#pragma once

#include <math.h>

#include "kernels/base/boost.h"
#include "kernels/particles/find.h"

// The laboratory's steps that are multiples of `every` (none if that is 0), and with `marks_end` its last.
typedef struct {
    int64_t every, last;
    bool marks_end;
    int64_t first; // none is due before it
} Cadence;

enum { NEVER = -1 };

// The first of them after a time, in steps; or NEVER.
HOST_DEVICE int64_t next_due(Cadence cadence, double after)
{
    after = fmax(after, (double)(cadence.first - 1));
    if (after >= (double)cadence.last || (cadence.every == 0 && !cadence.marks_end))
        return NEVER;
    int64_t due = cadence.every == 0 ? cadence.last + 1 // which is none
                  : after < 0        ? 0
                                     : ((int64_t)after / cadence.every + 1) * cadence.every;
    return due <= cadence.last ? due : cadence.marks_end ? cadence.last : (int64_t)NEVER;
}

HOST_DEVICE bool due_within(Cadence cadence, double after, double until)
{
    int64_t due = next_due(cadence, after);
    return due != NEVER && (double)due <= until;
}

typedef struct {
    TiltedTime before, after; // the move
    Cadence snapshots, rows, orbits;
    double reach; // in steps: a move that comes this near to a snapshot is kept too
    const uint64_t *tracked;
    int tracked_count;
} Sieve;

// The laboratory's times at the ends of a particle's move. `edge` is its tile's first cell.
typedef struct {
    double begin, end;
} Lapse;

HOST_DEVICE Lapse lapse_of(const Sieve *sieve, const Tile *tile, size_t i, int64_t edge)
{
    return (Lapse){tilted_time_at(sieve->before, edge, tile->attribute[P_OLD_Z][i]),
                   tilted_time_at(sieve->after, edge, tile->attribute[P_Z][i])};
}

// One that holds those of all a tile's particles: no move takes them further than a cell.
HOST_DEVICE Lapse tile_lapse(const Sieve *sieve, int64_t edge)
{
    return (Lapse){tilted_time_at(sieve->before, edge, -1),
                   tilted_time_at(sieve->after, edge, TILE_COLUMNS + 2)};
}

// The steps of a cadence that come after a lapse's beginning, up to its end.
// NOLINTBEGIN(bugprone-macro-parentheses): `step` is a name
#define FOR_EACH_DUE(step, cadence, lapse)                                                                   \
    for (int64_t step = next_due(cadence, (lapse).begin); step != NEVER && (double)step <= (lapse).end;      \
         step = next_due(cadence, (double)step))
// NOLINTEND(bugprone-macro-parentheses)

HOST_DEVICE bool is_tracked(const Sieve *sieve, uint64_t id)
{
    return place_among(sieve->tracked, sieve->tracked_count, id) >= 0;
}

// Whether anything is due within a lapse, but for orbits.
HOST_DEVICE bool lapse_is_wanted(const Sieve *sieve, Lapse lapse)
{
    return due_within(sieve->snapshots, lapse.begin - sieve->reach, lapse.end + sieve->reach) ||
           due_within(sieve->rows, lapse.begin, lapse.end);
}

HOST_DEVICE bool sieve_keeps(const Sieve *sieve, const Tile *tile, size_t i, int64_t edge)
{
    const Lapse lapse = lapse_of(sieve, tile, i, edge);
    return lapse_is_wanted(sieve, lapse) ||
           (due_within(sieve->orbits, lapse.begin, lapse.end) && is_tracked(sieve, tile->id[i]));
}

// Copies, on the host, of the pushed particles that it keeps. They have the attributes `present`.
Tiles tiles_sift(const Tiles *tiles, const Sieve *sieve, AttributeSet present);
