#include "common/diagnostics/box.h"

#include <stdlib.h>

#include "kernels/memory.h"

Box state_box(const State *state)
{
    const Grid *grid = &state->grid;
    return (Box){
        .z_min = grid->z_origin + (double)state_shift(state) * grid->dz,
        .length = grid->nz * grid->dz,
        .r_max = grid->r_staggered[grid->nr - 1],
        .dz = grid->dz,
        .periodic = grid->periodic,
    };
}

// For a particle of unit mass.
static ParticleTotals tile_totals(const Box *box, double tile_z, const Tile *tile)
{
    ParticleTotals totals = {0};
    for (size_t i = 0; i < tile->count; i++) {
        if (!box_holds(box, tile_z, tile, i))
            continue;
        double ux = tile->attribute[P_UX][i], uy = tile->attribute[P_UY][i], uz = tile->attribute[P_UZ][i];
        double weight = tile->attribute[P_WEIGHT][i];
        totals.count++;
        totals.weight += weight;
        totals.kinetic_energy += weight * gamma_minus_one(ux, uy, uz);
    }
    return totals;
}

ParticleTotals box_particle_totals(const State *state, int species)
{
    const Tiles *tiles = &state->species[species].tiles;
    const Box box = state_box(state);
    int tile_count = tiles->along * tiles->across;
    ParticleTotals *parts = allocate((size_t)tile_count, sizeof *parts);
#pragma omp parallel for schedule(dynamic, 8)
    for (int t = 0; t < tile_count; t++)
        parts[t] =
            tile_totals(&box, state_particle_z(state, species, t / tiles->across, 0), &tiles->tiles[t]);

    // Added in the tiles' order, so that the threads leave no trace in the result.
    ParticleTotals totals = {0};
    for (int t = 0; t < tile_count; t++) {
        totals.count += parts[t].count;
        totals.weight += parts[t].weight;
        totals.kinetic_energy += parts[t].kinetic_energy;
    }
    totals.kinetic_energy *= state->deck->species[species].mass;
    free(parts);
    return totals;
}

size_t box_particle_count(const State *state)
{
    size_t count = 0;
    for (int s = 0; s < state->deck->species_count; s++)
        count += box_particle_totals(state, s).count;
    return count;
}
