// A particle as diagnostics and `select` see it. Below, `z` is from box_particle_z().
#pragma once

#include "kernels/base/constants.h"
#include "kernels/base/program.h"
#include "kernels/particles/box.h"

// One particle, in SI.
typedef struct {
    double x, y, z;
    double ux, uy, uz, gamma;
    double energy; // kinetic, of one real particle
    double weight; // how many real particles it stands for
    double charge; // of all of those, with its sign
    uint64_t id;
} SeenParticle;

HOST_DEVICE SeenParticle seen_particle(double charge, double mass, const Tile *tile, size_t i, double z)
{
    double ux = tile->attribute[P_UX][i], uy = tile->attribute[P_UY][i], uz = tile->attribute[P_UZ][i];
    double excess = gamma_minus_one(ux, uy, uz), weight = tile->attribute[P_WEIGHT][i] * UNIT_WEIGHT;
    return (SeenParticle){
        .x = tile->attribute[P_X][i] * UNIT_LENGTH,
        .y = tile->attribute[P_Y][i] * UNIT_LENGTH,
        .z = z * UNIT_LENGTH,
        .ux = ux,
        .uy = uy,
        .uz = uz,
        .gamma = 1 + excess,
        .energy = excess * mass * ELECTRON_REST_ENERGY,
        .weight = weight,
        .charge = weight * charge * charge_multiple(tile, i) * ELEMENTARY_CHARGE,
        .id = tile->id[i],
    };
}

HOST_DEVICE void set_momentum_variables(double variables[VARIABLE_COUNT], double ux, double uy, double uz,
                                        double weight)
{
    variables[VAR_UX] = ux;
    variables[VAR_UY] = uy;
    variables[VAR_UZ] = uz;
    variables[VAR_GAMMA] = sqrt(1 + ux * ux + uy * uy + uz * uz);
    variables[VAR_W] = weight * UNIT_WEIGHT;
}

HOST_DEVICE void set_particle_variables(double variables[VARIABLE_COUNT], bool with_theta, const Tile *tile,
                                        size_t i, double z)
{
    double x = tile->attribute[P_X][i], y = tile->attribute[P_Y][i];
    double ux = tile->attribute[P_UX][i], uy = tile->attribute[P_UY][i], uz = tile->attribute[P_UZ][i];
    set_position_variables(variables, x, y, z, sqrt(x * x + y * y), with_theta ? atan2(y, x) : 0);
    set_momentum_variables(variables, ux, uy, uz, tile->attribute[P_WEIGHT][i]);
}
