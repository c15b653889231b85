// The particles in the deck's box, without the absorbing layers, and their totals.
#pragma once

#include <math.h>

#include "kernels/particles/tiles.h"

// Where the box is now, in the code's units.
typedef struct {
    double z_min, length, r_max;
    double dz, z_origin; // the second is z_min at step 0
    bool periodic;       // then no particle is beyond an end
} Box;

// z of the lower edge of the tiles at `along`.
HOST_DEVICE double box_tile_z(const Box *box, const Tiles *tiles, int along)
{
    return box->z_origin + (double)((tiles->first + along) * TILE_COLUMNS) * box->dz;
}

// A particle's z, given z of its tile's lower edge. A periodic box takes back those that have just left.
HOST_DEVICE double box_particle_z(const Box *box, double tile_z, const Tile *tile, size_t i)
{
    double z = tile_z + box->dz * tile->attribute[P_Z][i];
    return box->periodic ? z - box->length * floor((z - box->z_min) / box->length) : z;
}

HOST_DEVICE bool box_holds(const Box *box, double tile_z, const Tile *tile, size_t i)
{
    double x = tile->attribute[P_X][i], y = tile->attribute[P_Y][i];
    double depth = box_particle_z(box, tile_z, tile, i) - box->z_min;
    return (box->periodic || (depth >= 0 && depth < box->length)) && x * x + y * y <= box->r_max * box->r_max;
}

// In a form that keeps its digits when u is tiny.
HOST_DEVICE double gamma_minus_one(double ux, double uy, double uz)
{
    double u_squared = ux * ux + uy * uy + uz * uz;
    return u_squared / (1 + sqrt(1 + u_squared));
}

// Sums over the particles of one species in the box, in the code's units.
typedef struct {
    size_t count;
    double weight, kinetic_energy; // the first is as in global_weight()
} ParticleTotals;

// As if its mass were 1.
HOST_DEVICE void totals_take(ParticleTotals *totals, const Box *box, double tile_z, const Tile *tile,
                             size_t i)
{
    if (!box_holds(box, tile_z, tile, i))
        return;
    double ux = tile->attribute[P_UX][i], uy = tile->attribute[P_UY][i], uz = tile->attribute[P_UZ][i];
    double weight = tile->attribute[P_WEIGHT][i];
    totals->count++;
    totals->weight += weight * charge_multiple(tile, i);
    totals->kinetic_energy += weight * gamma_minus_one(ux, uy, uz);
}

HOST_DEVICE void totals_add(ParticleTotals *to, const ParticleTotals *from)
{
    to->count += from->count;
    to->weight += from->weight;
    to->kinetic_energy += from->kinetic_energy;
}
