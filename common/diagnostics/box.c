#include "common/diagnostics/box.h"

#include <stdlib.h>

#include "common/state/split.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/particles/on_device.h"

Box state_box(const State *state)
{
    const Grid *grid = &state->grid;
    return (Box){
        .z_min = grid_z_origin(grid, &state->clock) + (double)state_shift(state) * grid->dz,
        .length = grid->nz * grid->dz,
        .r_max = grid->r_staggered[grid->nr - 1],
        .dz = grid->dz,
        .z_origin = grid_z_origin(grid, &state->clock),
        .periodic = grid->periodic,
    };
}

static ParticleTotals tile_totals(const Box *box, double tile_z, const Tile *tile)
{
    ParticleTotals totals = {0};
    for (size_t i = 0; i < tile->count; i++)
        totals_take(&totals, box, tile_z, tile, i);
    return totals;
}

static ParticleTotals particle_totals(const Tiles *tiles, Box box)
{
    int tile_count = tiles->device ? 1 : tiles->along * tiles->across;
    ParticleTotals *parts = allocate((size_t)tile_count, sizeof *parts);
#pragma omp parallel for schedule(dynamic, 8) if (!tiles->device)
    for (int t = 0; t < tile_count; t++)
        parts[t] = tiles->device
                       ? tiles->device->particles->particle_totals(tiles, box)
                       : tile_totals(&box, box_tile_z(&box, tiles, t / tiles->across), &tiles->tiles[t]);

    // Added in the tiles' order, so that threads and ranks leave no trace in the result.
    ParticleTotals totals = {0};
    comm_take_turn(&totals, sizeof totals);
    for (int t = 0; t < tile_count; t++)
        totals_add(&totals, &parts[t]);
    comm_pass_turn(&totals, sizeof totals);
    free(parts);
    return totals;
}

// Over the deck's box.
static double volume_integral(const Grid *grid, const FieldArray *density)
{
    FieldArray whole = global_rows(grid, density, grid->nr);
    double sum = 0;
    for (int row = 0; row < grid->nr; row++)
        for (int i = grid->z_layer; i < grid->z_layer + grid->nz; i++)
            sum += grid->volume[row] * field_row(&whole, 0, row)[i];
    field_free(&whole);
    return sum;
}

ParticleTotals particle_totals_in(const State *state, int species, Box box)
{
    ParticleTotals totals = particle_totals(&state->species[species].tiles, box);
    const FieldArray *density = state->sampled ? state->sampled->density[species] : NULL;
    if (density && density[OF_CHARGE].data) {
        totals.weight =
            volume_integral(&state->grid, &density[OF_CHARGE]) / state->deck->species[species].charge;
        totals.kinetic_energy = volume_integral(&state->grid, &density[OF_KINETIC_ENERGY]);
    }
    totals.kinetic_energy *= state->deck->species[species].mass;
    return totals;
}

ParticleTotals box_particle_totals(const State *state, int species)
{
    return particle_totals_in(state, species, state_box(state));
}

ParticleTotals grid_particle_totals(const State *state, int species)
{
    Box box = state_box(state);
    box.z_min -= state->grid.z_layer * box.dz;
    box.length += 2 * state->grid.z_layer * box.dz;
    return particle_totals_in(state, species, box);
}

size_t box_particle_count(const State *state)
{
    size_t count = 0;
    for (int s = 0; s < state->deck->species_count; s++)
        count += box_particle_totals(state, s).count;
    return count;
}
