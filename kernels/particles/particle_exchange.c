#include "kernels/particles/particle_exchange.h"

#include <stdlib.h>

#include "kernels/comm/comm.h"
#include "kernels/particles/on_device.h"
#include "kernels/particles/outbox.h"

typedef struct {
    Particle particle;
    int64_t tile;
} Traveller;

// One that goes to another rank.
typedef struct {
    Leaver leaver;
    int tile;
} Crosser;

// A device sorts a particle that leaves a periodic box into the strip at the far end.
static Side side_of(const Tiles *tiles, Strips own, int along, bool periodic)
{
    for (Side side = 0; side < SIDES; side++)
        if (periodic && comm_is_at_end(side) && along == (side == BEHIND ? tiles->along - 1 : 0))
            return side;
    return tiles->first + along < own.begin ? BEHIND : AHEAD;
}

static void pack(Tiles *tiles, Strips own, bool periodic, MessageBuffer messages[SIDES])
{
    Tiles leaving = tiles_take_outside(tiles, own);
    for (int t = 0; t < tiles->along * tiles->across; t++) {
        const Tile *tile = &leaving.tiles[t];
        if (tile->count == 0)
            continue;
        MessageBuffer *message = &messages[side_of(tiles, own, t / tiles->across, periodic)];
        Traveller *travellers = message_extend(message, tile->count * sizeof *travellers);
        for (size_t n = 0; n < tile->count; n++)
            travellers[n] = (Traveller){tile_particle(tile, n), t};
    }
    tiles_free(&leaving);
}

static void unpack(Tiles *tiles, const MessageBuffer messages[SIDES])
{
    for (Side side = 0; side < SIDES; side++) {
        const Traveller *travellers = messages[side].bytes;
        for (size_t n = 0; n < messages[side].size / sizeof *travellers; n++)
            tile_append(&tiles->tiles[travellers[n].tile], &travellers[n].particle);
    }
}

static void unpack_on_device(Tiles *tiles, const MessageBuffer messages[SIDES])
{
    Tiles arrived = tiles_like(tiles), uploaded = tiles_like(tiles);
    uploaded.device = tiles->device;
    unpack(&arrived, messages);
    tiles_copy(&uploaded, &arrived, tiles->lasting);
    tiles->device->particles->tiles_append(tiles, &uploaded);
    tiles_free(&arrived);
    tiles_free(&uploaded);
}

void exchange_particles(Tiles *tiles, Strips own, bool periodic)
{
    if (!comm_is_split())
        return;
    MessageBuffer messages[SIDES] = {0};
    pack(tiles, own, periodic, messages);
    comm_swap(periodic, messages);
    if (messages[BEHIND].size + messages[AHEAD].size > 0)
        (tiles->device ? unpack_on_device : unpack)(tiles, messages);
    free(messages[BEHIND].bytes);
    free(messages[AHEAD].bytes);
}

static void exchange_crossers(const Tiles *tiles, Strips own, bool periodic, const Outboxes *outboxes)
{
    MessageBuffer messages[SIDES] = {0};
    for (Side side = 0; side < SIDES; side++) {
        const int *first = outboxes->first + end_strip(tiles, own, side == AHEAD, false) * tiles->across;
        for (const Outbox *box = outboxes->boxes + first[0]; box < outboxes->boxes + first[tiles->across];
             box++)
            for (size_t n = 0; n < box->count; n++)
                if (box->leavers[n].route.along == (side == BEHIND ? -1 : 1))
                    *(Crosser *)message_extend(&messages[side], sizeof(Crosser)) =
                        (Crosser){box->leavers[n], box->tile};
    }
    comm_swap(periodic, messages);
    for (Side side = 0; side < SIDES; side++) {
        Crosser *crossers = messages[side].bytes;
        for (size_t n = 0; n < messages[side].size / sizeof *crossers; n++)
            post(&outboxes->boxes[outboxes->first[crossers[n].tile]], crossers[n].leaver);
        free(crossers);
    }
}

void exchange_leavers(const Tiles *tiles, Strips own, bool periodic, const Outboxes *outboxes)
{
    if (!comm_is_split())
        return;
#pragma omp master
    exchange_crossers(tiles, own, periodic, outboxes);
#pragma omp barrier
}

uint64_t *global_tile_counts(const Tiles *tiles)
{
    uint64_t *counts = tile_counts(tiles);
    comm_sum(counts, (size_t)tiles->along * tiles->across);
    return counts;
}

double global_sum(double sum, const double *terms, int count)
{
    comm_take_turn(&sum, sizeof sum);
    for (int n = 0; n < count; n++)
        sum += terms[n];
    comm_pass_turn(&sum, sizeof sum);
    return sum;
}

double global_weight(const Tiles *tiles)
{
    int count = tiles->along * tiles->across;
    double *of_tile = allocate(count, sizeof(double));
#pragma omp parallel for schedule(static, 1)
    for (int t = 0; t < count; t++)
        for (size_t n = 0; n < tiles->tiles[t].count; n++)
            of_tile[t] +=
                (double)tiles->tiles[t].attribute[P_WEIGHT][n] * charge_multiple(&tiles->tiles[t], n);
    double sum = global_sum(0, of_tile, count);
    free(of_tile);
    return sum;
}
