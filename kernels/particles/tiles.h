// Particles, kept in tiles of cells that are fixed in the laboratory frame.
//
// The order of the particles in a tile is part of the state: it fixes the order of every sum.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "kernels/base/real.h"

enum { TILE_COLUMNS = 16, TILE_ROWS = 8 };

typedef enum {
    P_X, // x and y are lengths
    P_Y,
    P_Z,  // in cells, from the tile's lower edge
    P_UX, // gamma beta, half a step before the position
    P_UY,
    P_UZ,
    P_WEIGHT,
#ifdef SINGLE_PRECISION
    // What rounding took from the position. Without it a slow particle far from the axis would not move.
    P_X_REST,
    P_Y_REST,
    P_Z_REST,
#endif
    LASTING_ATTRIBUTES,
    // The position before the push, kept from there to the end of the step.
    P_OLD_X = LASTING_ATTRIBUTES,
    P_OLD_Y,
    P_OLD_Z,
    P_INVERSE_GAMMA, // of that move; only with an envelope
    ATTRIBUTE_COUNT,
} Attribute;

typedef struct {
    real attribute[LASTING_ATTRIBUTES];
    uint64_t id;
} Particle;

enum { MAX_SPECIES = 32 };

// Each species numbers its own particles.
HOST_DEVICE uint64_t particle_id(int species, uint64_t number)
{
    return number * MAX_SPECIES + (uint64_t)species;
}

// An ion keeps its charge state in the top byte of its id, so that no other particle pays for one.
enum { CHARGE_STATE_SHIFT = 56 };
#define ION_ID_MASK (((uint64_t)1 << CHARGE_STATE_SHIFT) - 1)

HOST_DEVICE int charge_state_in(uint64_t id)
{
    return (int)(id >> CHARGE_STATE_SHIFT);
}

// The bits of `id` that never change.
HOST_DEVICE uint64_t lasting_id(bool ions, uint64_t id)
{
    return ions ? id & ION_ID_MASK : id;
}

// What multiplies the species' charge.
HOST_DEVICE int charge_multiple(bool ions, uint64_t id)
{
    return ions ? charge_state_in(id) : 1;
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

// One array for each attribute, of which the first `attributes` exist.
typedef struct {
    size_t count, capacity;
    int attributes;
    real *attribute[ATTRIBUTE_COUNT];
    uint64_t *id;
} Tile;

// Tile (along, across) starts at cell (first + along) * TILE_COLUMNS, counted from the box's lower edge
// at step 0, and at row across * TILE_ROWS. Every rank has all the tiles, and those of other ranks are empty.
typedef struct {
    int64_t first;
    int along, across;
    bool ions;
    Tile *tiles; // all empty if a device has the particles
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

// Sets the number of particles and of attributes. What was there is kept; the rest is for the caller to set.
void tile_resize(Tile *tile, size_t count, int attributes);

HOST_DEVICE Particle tile_particle(const Tile *tile, size_t index)
{
    Particle particle = {.id = tile->id[index]};
    for (int a = 0; a < LASTING_ATTRIBUTES; a++)
        particle.attribute[a] = tile->attribute[a][index];
    return particle;
}

HOST_DEVICE void tile_set_particle(const Tile *tile, size_t index, const Particle *particle)
{
    tile->id[index] = particle->id;
    for (int a = 0; a < LASTING_ATTRIBUTES; a++)
        tile->attribute[a][index] = particle->attribute[a];
}

void tile_append(Tile *tile, const Particle *particle);

Tiles tiles_create(int64_t first, int along, int across, bool ions);
void tiles_free(Tiles *tiles);

// Between any two places. Tiles that are to be on a device need only their `device` set.
void tiles_copy(Tiles *to, const Tiles *from, int attributes);

// Moves the particles of all other strips to new tiles on the host.
Tiles tiles_take_outside(Tiles *tiles, Strips kept);
// Of this rank.
size_t tiles_particle_count(const Tiles *tiles);
// The count in each tile, on whichever rank. The caller frees them.
uint64_t *global_tile_counts(const Tiles *tiles);

// The sum of the weights, each times its charge_multiple(), over all ranks.
double tiles_weight(const Tiles *tiles);

void tiles_set_attributes(Tiles *tiles, int attributes);

// Makes `first` the first tile along z. Tiles that fall off an end must be empty; new ones are.
void tiles_slide(Tiles *tiles, int64_t first);
