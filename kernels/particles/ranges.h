// The unit of work on particles: a run of those in one tile.
//
// A crowded tile is cut into several ranges, so that threads can share a dense bunch. Each range deposits on
// a patch of its own, and patches are summed in the order of the list. No sum depends on the threads.
#pragma once

#include "kernels/particles/external.h"
#include "kernels/particles/tiles.h"

enum { LARGEST_RANGE = 16384 };

// A boosted slice reaches back before the run's start: the laboratory's t = 0, or a hand-over. Until then a
// particle feels no force, and keeps its x and y. Plasma stays in place, and a beam moves along z as one
// body. So does a bunch that was trapped before a hand-over, which is the plasma's particles above BUNCH_UZ.
enum { BUNCH_UZ = 5 };

typedef struct {
    TiltedTime time;
    int64_t first_edge; // the first tile's cell
    double pace;        // the frame's steps in one of the laboratory's, while it is held
    real advance;       // the cells that it then moves in a step
    real faster; // if those two are only for a bunch: how much faster the rest of the species ages. Else 0.
} Hold;

// The same in one tile. An age is the frame's steps since the start.
typedef struct {
    real age, age_per_cell, advance;
    real least_uz, faster; // particles below the first stay in place
} TileHold;

HOST_DEVICE TileHold hold_in_tile(const Hold *hold, int along)
{
    double time = tilted_time_at(hold->time, hold->first_edge + (int64_t)along * TILE_COLUMNS, 0);
    return (TileHold){(real)(hold->pace * time), (real)(hold->pace * hold->time.per_cell), hold->advance,
                      hold->faster > 0 ? (real)BUNCH_UZ : -(real)INFINITY, hold->faster};
}

typedef struct {
    real *attribute[ATTRIBUTE_COUNT]; // from its first particle; NULL if absent
    int count;
    int column, row; // of the tile's first cell on the grid
    real charge, mass;
    const External *external; // or NULL
    int view;                 // its place in the list of views
    TileHold hold;
} ParticleRange;

// Particles of one species, placed on the grid.
typedef struct {
    const Tiles *tiles;
    const size_t *begin;      // [tile]: the first to take; NULL for all, and on a device
    const External *external; // or NULL
    real charge, mass;
    int first_column; // of the first tile
    bool same_charge; // all have `charge`, whatever their charge states
    bool before_push; // take their old positions
    Hold hold;
} SpeciesView;

// The tile's arrays as the view takes them.
HOST_DEVICE Tile tile_in_view(const SpeciesView *view, Tile tile)
{
    for (int d = 0; d < 3 && view->before_push; d++)
        tile.attribute[P_X + d] = tile.attribute[P_OLD_X + d];
    if (view->same_charge)
        tile.attribute[P_CHARGE_STATE] = NULL;
    return tile;
}

typedef struct {
    ParticleRange *ranges;
    int count, capacity;
} Ranges;

// Adds the particles of one of the view's tiles.
void ranges_add(Ranges *ranges, const SpeciesView *view, int along, int across);

// At most `count` particles of a range, from `begin`.
ParticleRange range_part(const ParticleRange *range, int begin, int count);
