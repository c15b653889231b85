// Particles, kept in tiles of cells that are fixed in the laboratory frame.
//
// The order of the particles in a tile is part of the state: it fixes the order of every sum.
#pragma once

#include "kernels/particles/attributes.h"

enum { TILE_COLUMNS = 16, TILE_ROWS = 8 };

// One on its way between tiles. The attributes that its species lacks are 0.
typedef struct {
    real attribute[LASTING_COUNT];
    uint64_t id;
} Particle;

enum { MAX_SPECIES = 32 };

// Each species numbers its own particles.
HOST_DEVICE uint64_t particle_id(int species, uint64_t number)
{
    return number * MAX_SPECIES + (uint64_t)species;
}

// P_X, P_Y or P_Z, with all the digits that it has.
HOST_DEVICE double particle_coordinate(const Particle *particle, Attribute which)
{
#ifdef SINGLE_PRECISION
    return (double)particle->attribute[which] + particle->attribute[P_X_REST + which - P_X];
#else
    return particle->attribute[which];
#endif
}

HOST_DEVICE void particle_set_coordinate(Particle *particle, Attribute which, double value)
{
    particle->attribute[which] = (real)value;
#ifdef SINGLE_PRECISION
    particle->attribute[P_X_REST + which - P_X] = (real)(value - (real)value);
#endif
}

// One array for each attribute that is present. The others are NULL.
typedef struct {
    size_t count, capacity;
    AttributeSet present;
    AttributeSet room; // that its memory holds: mid-step attributes keep theirs from one step to the next
    real *attribute[ATTRIBUTE_COUNT];
    uint64_t *id;
} Tile;

// Tile (along, across) starts at cell (first + along) * TILE_COLUMNS, counted from the box's lower edge
// at step 0, and at row across * TILE_ROWS. Every rank has all the tiles, and those of other ranks are empty.
typedef struct {
    int64_t first;
    int along, across;
    AttributeSet lasting; // those that the species has at a whole step
    Tile *tiles;          // all empty if a device has the particles
    const Device *device;
    struct Resident *resident; // the device's own
} Tiles;

// A strip is the tiles at one place along z. These are counted as `first` is.
typedef struct {
    int64_t begin, end;
} Strips;

HOST_DEVICE bool strips_hold(Strips strips, const Tiles *tiles, int along)
{
    return tiles->first + along >= strips.begin && tiles->first + along < strips.end;
}

HOST_DEVICE Tile *tiles_at(const Tiles *tiles, int along, int across)
{
    return &tiles->tiles[(ptrdiff_t)along * tiles->across + across];
}

// Sets the number of particles and their attributes. What was there is kept; the rest is for the caller to
// set.
void tile_resize(Tile *tile, size_t count, AttributeSet present);

// Shares `memory` among the id and the attributes present. It has particle_bytes() for each of `capacity`.
HOST_DEVICE Tile tile_over(void *memory, size_t count, size_t capacity, AttributeSet present)
{
    Tile tile = {
        .count = count, .capacity = capacity, .present = present, .room = present, .id = (uint64_t *)memory};
    size_t arrays = 0;
    FOR_EACH_ATTRIBUTE (a, present)
        tile.attribute[a] = (real *)(tile.id + capacity) + arrays++ * capacity;
    return tile;
}

HOST_DEVICE Particle tile_particle(const Tile *tile, size_t index)
{
    Particle particle = {.id = tile->id[index]};
    FOR_UNROLLED (int a = 0; a < LASTING_COUNT; a++)
        if (a < COMMON_COUNT || tile->attribute[a])
            particle.attribute[a] = tile->attribute[a][index];
    return particle;
}

HOST_DEVICE void tile_set_particle(const Tile *tile, size_t index, const Particle *particle)
{
    tile->id[index] = particle->id;
    FOR_UNROLLED (int a = 0; a < LASTING_COUNT; a++)
        if (a < COMMON_COUNT || tile->attribute[a])
            tile->attribute[a][index] = particle->attribute[a];
}

// A tile of one particle, which it points into.
HOST_DEVICE Tile tile_of_one(Particle *particle, AttributeSet lasting)
{
    Tile alone = {.count = 1, .present = lasting, .id = &particle->id};
    FOR_UNROLLED (int a = 0; a < LASTING_COUNT; a++)
        alone.attribute[a] = lasting & ATTRIBUTE_BIT(a) ? &particle->attribute[a] : NULL;
    return alone;
}

// What multiplies the species' charge.
HOST_DEVICE double charge_multiple(const Tile *tile, size_t index)
{
    return tile->attribute[P_CHARGE_STATE] ? tile->attribute[P_CHARGE_STATE][index] : 1;
}

void tile_append(Tile *tile, const Particle *particle);

Tiles tiles_create(int64_t first, int along, int across, AttributeSet lasting);
// Empty ones on the host, in the same places and for the same species.
Tiles tiles_like(const Tiles *tiles);
void tiles_free(Tiles *tiles);

// Between any two places. Tiles that are to be on a device need only their `device` set.
void tiles_copy(Tiles *to, const Tiles *from, AttributeSet present);

// To the host, from a device's one long tile, in which those of tile t are from start[t] to start[t + 1].
void tiles_fetch(Tiles *to, const Device *device, const Tile *row, const size_t *start, AttributeSet present);

// Moves the particles of all other strips to new tiles on the host.
Tiles tiles_take_outside(Tiles *tiles, Strips kept);
// Of this rank.
size_t tiles_particle_count(const Tiles *tiles);
// The same for each tile. The caller frees them.
uint64_t *tile_counts(const Tiles *tiles);

void tiles_set_attributes(Tiles *tiles, AttributeSet present);

// Makes `first` the first tile along z. Tiles that fall off an end must be empty; new ones are.
void tiles_slide(Tiles *tiles, int64_t first);
