#include "kernels/particles/sort.h"

#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/particles/outbox.h"
#include "kernels/particles/particle_exchange.h"
#include "kernels/particles/ranges.h"

static void send(const Tile *tile, size_t index, real r2, const Bounds *bounds, Outbox *outbox)
{
    Leaver leaver = {.particle = tile_particle(tile, index), .hole = (int)(index - outbox->begin)};
    leaver.route = reroute(&leaver.particle, r2, bounds);
    post(outbox, leaver);
}

static void find_leavers(const Tile *tile, Bounds bounds, Outbox *outbox)
{
    size_t end = tile->count - outbox->begin < LARGEST_RANGE ? tile->count : outbox->begin + LARGEST_RANGE;
    const real *xs = tile->attribute[P_X], *ys = tile->attribute[P_Y], *zs = tile->attribute[P_Z];
    for (size_t first = outbox->begin; first < end; first += LANES) {
        lanes x = lanes_load(xs + first), y = lanes_load(ys + first);
        lanes z = lanes_load(zs + first), r2 = x * x + y * y;
        lanes_mask outside =
            (z < bounds.z_low) | (z >= bounds.z_high) | (r2 < bounds.r2_low) | (r2 >= bounds.r2_high);
        if (!lanes_any(outside))
            continue;
        for (int l = 0; l < LANES && first + l < end; l++)
            if (outside[l])
                send(tile, first + l, r2[l], &bounds, outbox);
    }
}

// The holes that a tile's leavers left, in rising order.
typedef struct {
    size_t *index;
    size_t next, count;
} Holes;

// Also hands on the particles that are lost.
static Holes holes_of(const Outboxes *outboxes, int tile, Tile *lost)
{
    const Outbox *begin = outboxes->boxes + outboxes->first[tile];
    const Outbox *end = outboxes->boxes + outboxes->first[tile + 1];
    size_t count = 0;
    for (const Outbox *box = begin; box < end; box++)
        count += box->count;
    Holes holes = {.index = reallocate(NULL, count, sizeof(size_t))};
    for (const Outbox *box = begin; box < end; box++)
        for (size_t n = 0; n < box->count; n++) {
            holes.index[holes.count++] = box->begin + box->leavers[n].hole;
            if (box->leavers[n].route.lost)
                tile_append(lost, &box->leavers[n].particle);
        }
    return holes;
}

// Takes those of one outbox that make this step.
static void receive(Tile *tile, Holes *holes, const Outbox *box, int step_z, int step_r)
{
    for (size_t n = 0; n < box->count; n++) {
        const Leaver *leaver = &box->leavers[n];
        if (leaver->route.lost || leaver->route.along != step_z || leaver->route.across != step_r)
            continue;
        if (holes->next < holes->count)
            tile_set_particle(tile, holes->index[holes->next++], &leaver->particle);
        else
            tile_append(tile, &leaver->particle);
    }
}

// Arrivals fill the holes, so the other particles keep their neighbours. The tile's last ones fill the rest.
static void refill(Tiles *tiles, const Region *region, const Outboxes *outboxes, int t, Tile *lost)
{
    Tile *tile = &tiles->tiles[t];
    Holes holes = holes_of(outboxes, t, lost);
    int rows = 2 * region->leap + 1;
    for (int step = 0; step < 3 * rows; step++) {
        int step_z = step / rows - 1, along = t / tiles->across - step_z;
        int step_r = step % rows - region->leap, across = t % tiles->across - step_r;
        along = region->periodic ? wrapped(along, tiles->along) : along;
        if (along < 0 || along >= tiles->along || across < 0 || across >= tiles->across)
            continue;
        const int *first = outboxes->first + along * tiles->across + across;
        for (int box = first[0]; box < first[1]; box++)
            receive(tile, &holes, &outboxes->boxes[box], step_z, step_r);
    }
    while (holes.count > holes.next) {
        Particle last = tile_particle(tile, --tile->count);
        tile_set_particle(tile, holes.index[--holes.count], &last);
    }
    free(holes.index);
    tile_resize(tile, tile->count, tiles->lasting); // shrinks an emptied tile
}

static Outboxes outboxes_create(const Tiles *tiles, Strips own)
{
    int count = tiles->along * tiles->across;
    int behind = end_strip(tiles, own, false, true), ahead = end_strip(tiles, own, true, true);
    int *first = allocate(count + 1, sizeof(int));
    for (int t = 0; t < count; t++)
        first[t + 1] = first[t] + larger((int)((tiles->tiles[t].count + LARGEST_RANGE - 1) / LARGEST_RANGE),
                                         t / tiles->across == behind || t / tiles->across == ahead);
    Outbox *boxes = allocate(first[count], sizeof(Outbox));
    for (int t = 0; t < count; t++)
        for (int box = first[t]; box < first[t + 1]; box++)
            boxes[box] = (Outbox){.tile = t, .begin = (size_t)(box - first[t]) * LARGEST_RANGE};
    return (Outboxes){boxes, first};
}

void sort_particles(Tiles *tiles, const Region *region, Strips own, Tiles *lost)
{
    int count = tiles->along * tiles->across;
    Outboxes outboxes = outboxes_create(tiles, own);
#pragma omp parallel
    {
#pragma omp for schedule(dynamic)
        for (int box = 0; box < outboxes.first[count]; box++) {
            int t = outboxes.boxes[box].tile;
            find_leavers(&tiles->tiles[t], tile_bounds(tiles, region, t / tiles->across, t % tiles->across),
                         &outboxes.boxes[box]);
        }
        exchange_leavers(tiles, own, region->periodic, &outboxes);
#pragma omp for schedule(dynamic)
        for (int64_t t = (own.begin - tiles->first) * tiles->across;
             t < (own.end - tiles->first) * tiles->across; t++)
            refill(tiles, region, &outboxes, (int)t, &lost->tiles[t]);
#pragma omp for schedule(static) nowait
        for (int box = 0; box < outboxes.first[count]; box++)
            free(outboxes.boxes[box].leavers);
    }
    free(outboxes.boxes);
    free(outboxes.first);
}
