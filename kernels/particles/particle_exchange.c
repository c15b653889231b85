#include "kernels/particles/particle_exchange.h"

#include <stdlib.h>

#include "kernels/comm/comm.h"
#include "kernels/device.h"

typedef struct {
    Particle particle;
    int64_t tile;
} Traveller;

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
    tiles->device->tiles_append(tiles, &uploaded);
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
