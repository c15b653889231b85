#include "kernels/migrate.h"

#include <stdlib.h>

#include "kernels/lanes.h"
#include "kernels/memory.h"

typedef struct {
    Particle particle;
    int along, across; // -1, 0 or 1
} Leaver;

typedef struct {
    Leaver *leavers;
    size_t count, capacity;
} Outbox;

// A tile, cut to the region: z in cells from its own edge, and r squared.
typedef struct {
    real z_low, z_high, r2_low, r2_high;
    real region_low, region_high, r2_wall; // a step may cross the whole of a thin last tile
    real width, width_behind;              // in cells; the last tile of a periodic box may be short
    bool periodic;
} Bounds;

static Bounds tile_bounds(const Tiles *tiles, const Region *region, int along, int across)
{
    int64_t edge = (tiles->first + along) * TILE_COLUMNS;
    Bounds bounds = {.region_low = (real)(region->begin - edge),
                     .region_high = (real)(region->end - edge),
                     .r2_low = (real)(region->edge[across] * region->edge[across]),
                     .r2_high = (real)(region->edge[across + 1] * region->edge[across + 1]),
                     .r2_wall = (real)(region->edge[tiles->across] * region->edge[tiles->across]),
                     .periodic = region->periodic};
    bounds.z_low = fmax(bounds.region_low, (real)0);
    bounds.z_high = fmin(bounds.region_high, (real)TILE_COLUMNS);
    bounds.width = region->periodic ? bounds.z_high : TILE_COLUMNS;
    bounds.width_behind =
        region->periodic && along == 0 ? (real)(wrapped(region->end - 1, TILE_COLUMNS) + 1) : TILE_COLUMNS;
    return bounds;
}

// Takes a particle out of its tile. The last one fills its place.
static void send(Tile *tile, size_t index, real r2, const Bounds *bounds, Outbox *outbox, Tile *lost)
{
    Leaver leaver = {.particle = tile_particle(tile, index)};
    Particle last = tile_particle(tile, --tile->count);
    tile_set_particle(tile, index, &last);

    real *z = &leaver.particle.attribute[P_Z];
    bool past_an_end = !bounds->periodic && (*z < bounds->region_low || *z >= bounds->region_high);
    if (past_an_end || r2 >= bounds->r2_wall) {
        tile_append(lost, &leaver.particle);
        return;
    }
    leaver.across = (r2 >= bounds->r2_high) - (r2 < bounds->r2_low);
    leaver.along = (*z >= bounds->width) - (*z < 0);
    *z += leaver.along > 0 ? -bounds->width : leaver.along < 0 ? bounds->width_behind : 0;
    if (outbox->count == outbox->capacity) {
        outbox->capacity = 2 * outbox->capacity + 64;
        outbox->leavers = reallocate(outbox->leavers, outbox->capacity, sizeof(Leaver));
    }
    outbox->leavers[outbox->count++] = leaver;
}

// From the last particle to the first, so that whichever fills a gap has been tested already.
static void send_leavers(Tile *tile, Bounds bounds, Outbox *outbox, Tile *lost)
{
    size_t count = tile->count;
    for (size_t block = (count + LANES - 1) / LANES; block-- > 0;) {
        size_t first = block * LANES;
        lanes x = lanes_load(tile->attribute[P_X] + first), y = lanes_load(tile->attribute[P_Y] + first);
        lanes z = lanes_load(tile->attribute[P_Z] + first), r2 = x * x + y * y;
        lanes_mask outside =
            (z < bounds.z_low) | (z >= bounds.z_high) | (r2 < bounds.r2_low) | (r2 >= bounds.r2_high);
        if (!lanes_any(outside))
            continue;
        for (int l = LANES - 1; l >= 0; l--)
            if (outside[l] && first + l < count)
                send(tile, first + l, r2[l], &bounds, outbox, lost);
    }
}

static void receive(Tiles *tiles, bool periodic, const Outbox *outboxes, int along, int across)
{
    for (int step_z = -1; step_z <= 1; step_z++)
        for (int step_r = -1; step_r <= 1; step_r++) {
            int from_z = periodic ? wrapped(along - step_z, tiles->along) : along - step_z;
            int from_r = across - step_r;
            if (from_z < 0 || from_z >= tiles->along || from_r < 0 || from_r >= tiles->across)
                continue;
            const Outbox *outbox = &outboxes[from_z * tiles->across + from_r];
            for (size_t n = 0; n < outbox->count; n++)
                if (outbox->leavers[n].along == step_z && outbox->leavers[n].across == step_r)
                    tile_append(tiles_at(tiles, along, across), &outbox->leavers[n].particle);
        }
}

void migrate(Tiles *tiles, const Region *region, Tiles *lost)
{
    int count = tiles->along * tiles->across;
    Outbox *outboxes = allocate(count, sizeof(Outbox));
#pragma omp parallel
    {
#pragma omp for schedule(dynamic, 4)
        for (int t = 0; t < count; t++)
            send_leavers(&tiles->tiles[t], tile_bounds(tiles, region, t / tiles->across, t % tiles->across),
                         &outboxes[t], &lost->tiles[t]);
#pragma omp for schedule(dynamic, 4)
        for (int t = 0; t < count; t++) {
            receive(tiles, region->periodic, outboxes, t / tiles->across, t % tiles->across);
            tile_resize(&tiles->tiles[t], tiles->tiles[t].count,
                        LASTING_ATTRIBUTES); // shrinks an emptied tile
        }
#pragma omp for schedule(static)
        for (int t = 0; t < count; t++)
            free(outboxes[t].leavers);
    }
    free(outboxes);
}
