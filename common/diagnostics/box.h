// The part of a state that diagnostics report: the deck's box, without the absorbing layers.
#pragma once

#include <math.h>

#include "common/state/state.h"

// Where the box is now, in the code's units.
typedef struct {
    double z_min, length, r_max;
    double dz;
    bool periodic; // then no particle is beyond an end
} Box;

Box state_box(const State *state);

// A particle's z, given z of its tile's lower edge. A periodic box takes back those that have just left.
static inline double box_particle_z(const Box *box, double tile_z, const Tile *tile, size_t i)
{
    double z = tile_z + box->dz * tile->attribute[P_Z][i];
    return box->periodic ? z - box->length * floor((z - box->z_min) / box->length) : z;
}

static inline bool box_holds(const Box *box, double tile_z, const Tile *tile, size_t i)
{
    double x = tile->attribute[P_X][i], y = tile->attribute[P_Y][i];
    double depth = box_particle_z(box, tile_z, tile, i) - box->z_min;
    return (box->periodic || (depth >= 0 && depth < box->length)) && x * x + y * y <= box->r_max * box->r_max;
}

// In a form that keeps its digits when u is tiny.
static inline double gamma_minus_one(double ux, double uy, double uz)
{
    double u_squared = ux * ux + uy * uy + uz * uz;
    return u_squared / (1 + sqrt(1 + u_squared));
}

// Sums over the particles of one species in the box, in the code's units.
typedef struct {
    size_t count;
    double weight, kinetic_energy;
} ParticleTotals;

ParticleTotals box_particle_totals(const State *state, int species);

// The number of macro-particles in the box, of all species.
size_t box_particle_count(const State *state);
