// How the device keeps a species: as one long tile, sorted by tile and then by cell.
//
// A block takes one range: a run of at most DEVICE_RANGE particles of one tile. The ranges follow from the
// tiles' counts alone, so a restart sums in the same order.
#pragma once

#include "kernels/cuda/runtime.cuh"

struct Resident {
    Buffer own, spare; // from the push to the sort, `spare` holds the old positions
    Tile all;          // its `present` has only the lasting attributes
    // Two lists of tiles: the species, and after it the charges that the last sort gave to the background.
    Buffer lists;
    unsigned *start, *first_range; // [2 tiles + 1]
    int ranges;                    // of the first list
};

// One of the lists, for a kernel.
struct RangeList {
    Tile all;
    const unsigned *start, *first_range;
    int ranges, along, across, first_column;
    real charge, mass;
    Hold hold;
};

RangeList range_list(const SpeciesView &view);

// The attributes that last from a push to the sort.
void make_room_for_push(Resident *resident);

// Arrays for `count` particles.
Tile tile_in(Buffer *buffer, size_t count, AttributeSet present);

// Each tile t gains the particles of `more` from more_start[t] to more_start[t + 1], after its own.
void append_to_tiles(Tiles *tiles, Tile more, const unsigned *more_start);

// Replaces each value with the sum of those before it.
void sum_before_each(unsigned *values, unsigned count);

// Sets `first_range` from `start`.
void number_ranges(const Tiles *tiles);

// Sorts `count` pairs by their keys, which are at most `largest`. Equal keys keep their order. Each array has
// room for two lists, and is moved to the one that ends up sorted.
void sort_pairs(unsigned **keys, unsigned **values, size_t count, unsigned largest);

void sum_values(const double *values, int count, double *sum);

// Adds a list's charge or current to the targets. Its tiles lie as the view's do.
void deposit_list(const ParticleGrid *grid, Deposit kind, const SpeciesView &view, const RangeList &list,
                  const Target *targets);

inline ParticleGrid mirror_grid(const ParticleGrid *grid)
{
    ParticleGrid mirrored = *grid;
    mirrored.spread = mirror(grid->spread, grid->nr);
    mirrored.measure = mirror(grid->measure - GHOST_ROWS, grid->nr + 2 * GHOST_ROWS) + GHOST_ROWS;
    return mirrored;
}

// How many of a rising list are below `value`.
inline __device__ unsigned count_below(const unsigned *list, unsigned count, unsigned value)
{
    unsigned low = 0;
    while (low < count) {
        unsigned middle = low + (count - low) / 2;
        if (list[middle] < value)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

inline __device__ int tile_of_particle(const RangeList &list, unsigned index)
{
    return (int)count_below(list.start, list.along * list.across, index + 1) - 1;
}

// Where a range is among the tiles, and in the list's particles.
struct Span {
    int along, across;
    unsigned begin, end;
};

inline __device__ Span span_of(const RangeList &list, unsigned range)
{
    range += list.first_range[0];
    int tile = (int)count_below(list.first_range, list.along * list.across, range + 1) - 1;
    unsigned begin = list.start[tile] + (range - list.first_range[tile]) * DEVICE_RANGE;
    return {tile / list.across, tile % list.across, begin,
            begin + smaller(DEVICE_RANGE, (int)(list.start[tile + 1] - begin))};
}

// Its attributes are those of the whole list, so a particle's index is that of the span.
inline __device__ ParticleRange range_of(const RangeList &list, Span span)
{
    int column = list.first_column + span.along * TILE_COLUMNS;
    ParticleRange range = {{}, (int)span.end, column, span.across * TILE_ROWS, list.charge, list.mass};
    range.hold = hold_in_tile(&list.hold, span.along);
    FOR_UNROLLED (int a = 0; a < ATTRIBUTE_COUNT; a++)
        range.attribute[a] = list.all.attribute[a];
    return range;
}
