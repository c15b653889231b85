#define LANES 1
#include "kernels/deposit/far_paths.h"

#include "kernels/base/memory.h"
#include "kernels/particles/shape.h"

void far_paths_add(FarPaths *list, FarPath path)
{
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 16;
        list->paths = reallocate(list->paths, list->capacity, sizeof path);
    }
    list->paths[list->count++] = path;
}

PathPieces path_pieces_create(const ParticleGrid *grid, const SpeciesView *view, bool current)
{
    const Tiles *like = view->tiles;
    PathPieces pieces = {*grid, tiles_create(like->first, like->along, like->across, COMMON_SET),
                         view->first_column, current ? grid->pieces : 1};
    pieces.grid.dt /= (real)pieces.each;
    pieces.grid.pieces = 1;
    return pieces;
}

// The point after `piece` pieces.
static Vector point_after(const PathPieces *pieces, const FarPath *path, int piece)
{
    double part = (double)piece / pieces->each, at[3];
    for (int d = 0; d < 3; d++)
        at[d] = piece == pieces->each ? path->end[d]
                                      : path->start[d] + part * ((double)path->end[d] - path->start[d]);
    double kept = fmin(1, pieces->grid.furthest / hypot(at[0], at[1]));
    return (Vector){(real)(kept * at[0]), (real)(kept * at[1]), (real)at[2]};
}

static void add_piece(PathPieces *pieces, const FarPath *path, Vector start, Vector end)
{
    int across = (int)tile_row_at(&pieces->grid, ring_at(&pieces->grid, start.x, start.y).row);
    Tile *tile = tiles_at(&pieces->tiles, (path->column - pieces->first_column) / TILE_COLUMNS, across);
    const real values[ATTRIBUTE_COUNT] = {
        [P_X] = end.x,       end.y,   end.z,   [P_WEIGHT] = path->charge / (real)pieces->each,
        [P_OLD_X] = start.x, start.y, start.z, [P_INVERSE_GAMMA] = path->susceptibility};
    tile_resize(tile, tile->count + 1, PIECE_SET);
    FOR_EACH_ATTRIBUTE (a, PIECE_SET)
        tile->attribute[a][tile->count - 1] = values[a];
}

void path_pieces_add(PathPieces *pieces, const FarPath *paths, size_t count)
{
    for (size_t n = 0; n < count; n++) {
        Vector start = point_after(pieces, &paths[n], 0);
        for (int piece = 1; piece <= pieces->each; piece++) {
            const Vector end = point_after(pieces, &paths[n], piece);
            add_piece(pieces, &paths[n], start, end);
            start = end;
        }
    }
}
