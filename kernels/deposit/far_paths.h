// The few particles that go further across z than their tile's patch reaches.
//
// The deposit sets them aside. Each path is then cut into `pieces` equal parts, which go to the tiles where
// they begin, and are deposited as the particles of a step that is as many times shorter. Beyond the wall a
// path stops at the radius `furthest`, and the particle's charge stays there when it is dropped.
#pragma once

#include "kernels/particles/particle_grid.h"
#include "kernels/particles/ranges.h"

typedef struct {
    real start[3], end[3];
    real charge;         // times the weight
    real susceptibility; // q / (m gamma)
    int column, index;   // its range's, and its own in that
} FarPath;

typedef struct {
    FarPath *paths;
    size_t count, capacity;
} FarPaths;

// Unless it is for the `current`, the path is only its end.
HOST_DEVICE FarPath far_path_of(const ParticleGrid *grid, const ParticleRange *range, int index, bool current)
{
    real *const *at = range->attribute;
    real charge = range->charge * (at[P_CHARGE_STATE] ? at[P_CHARGE_STATE][index] : 1);
    FarPath path = {.charge = charge * at[P_WEIGHT][index], .column = range->column, .index = index};
    for (int d = 0; d < 3; d++) {
        path.start[d] = at[(current ? P_OLD_X : P_X) + d][index];
        path.end[d] = at[P_X + d][index];
    }
    if (current && grid->envelope)
        path.susceptibility = charge / range->mass * at[P_INVERSE_GAMMA][index];
    return path;
}

void far_paths_add(FarPaths *list, FarPath path);

// The pieces, as a species of unit charge and mass, and the grid that deposits them.
typedef struct {
    ParticleGrid grid;
    Tiles tiles;
    int first_column, each; // of the tiles; and the pieces of each path
} PathPieces;

// None yet, in tiles that lie as those of `view` do. The caller frees the tiles.
PathPieces path_pieces_create(const ParticleGrid *grid, const SpeciesView *view, bool current);
void path_pieces_add(PathPieces *pieces, const FarPath *paths, size_t count);

// Of the attributes that the pieces have.
#define PIECE_SET (COMMON_SET | (ATTRIBUTE_BIT(P_INVERSE_GAMMA + 1) - ATTRIBUTE_BIT(P_OLD_X)))

static inline SpeciesView path_pieces_view(const PathPieces *pieces, const Tiles *tiles)
{
    return (SpeciesView){.tiles = tiles, .charge = 1, .mass = 1, .first_column = pieces->first_column};
}
