// Where a particle belongs after its move.
#pragma once

#include "kernels/base/lanes.h"
#include "kernels/particles/sort.h"

// A tile, cut to the region: z in cells from its own edge, and r squared.
typedef struct {
    real region_low, region_high; // a step may cross the whole of a thin last tile
    real r2_low, r2_high, r2_wall;
    bool periodic;
    real z_low, z_high;
    real width, width_behind; // in cells; the last tile of a periodic box may be short
    const double *edge;       // its own among the region's
    int leap;
} Bounds;

HOST_DEVICE Bounds tile_bounds(const Tiles *tiles, const Region *region, int along, int across)
{
    int64_t edge = (tiles->first + along) * TILE_COLUMNS;
    Bounds bounds = {.region_low = (real)(region->begin - edge),
                     .region_high = (real)(region->end - edge),
                     .r2_low = (real)(region->edge[across] * region->edge[across]),
                     .r2_high = (real)(region->edge[across + 1] * region->edge[across + 1]),
                     .r2_wall = (real)(region->edge[tiles->across] * region->edge[tiles->across]),
                     .periodic = region->periodic};
    bounds.edge = region->edge + across;
    bounds.leap = region->leap;
    bounds.z_low = fmax(bounds.region_low, (real)0);
    bounds.z_high = fmin(bounds.region_high, (real)TILE_COLUMNS);
    bounds.width = region->periodic ? bounds.z_high : (real)TILE_COLUMNS;
    bounds.width_behind = region->periodic && along == 0 ? (real)(wrapped(region->end - 1, TILE_COLUMNS) + 1)
                                                         : (real)TILE_COLUMNS;
    return bounds;
}

typedef struct {
    bool lost;
    signed char along; // the step to its new tile: -1, 0 or 1
    int across;
} Route;

// The rows of tiles from its own to the one that holds a particle within the wall.
HOST_DEVICE int step_across(real r2, const Bounds *bounds)
{
    const double *edge = bounds->edge;
    int step = (r2 >= bounds->r2_high) - (r2 < bounds->r2_low);
    while (step > 0 && step < bounds->leap && r2 >= (real)(edge[step + 1] * edge[step + 1]))
        step++;
    while (step < 0 && -step < bounds->leap && r2 < (real)(edge[step] * edge[step]))
        step--;
    return step;
}

// Unless it is lost, this also makes its z that in the new tile. `r2` is its radius squared.
HOST_DEVICE Route reroute(Particle *particle, real r2, const Bounds *bounds)
{
    real z = particle->attribute[P_Z];
    bool past_an_end = !bounds->periodic && (z < bounds->region_low || z >= bounds->region_high);
    Route route = {.lost = past_an_end || r2 >= bounds->r2_wall};
    if (route.lost)
        return route;
    route.across = step_across(r2, bounds);
    route.along = (signed char)((z >= bounds->width) - (z < 0));
    double shift = route.along > 0 ? -bounds->width : route.along < 0 ? bounds->width_behind : 0;
    particle_set_coordinate(particle, P_Z, particle_coordinate(particle, P_Z) + shift);
    return route;
}
