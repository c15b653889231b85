#include "kernels/deposit/particle_update.h"

#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/deposit/on_device.h"
#include "kernels/deposit/particle_pass.h"
#include "kernels/fields/guard_exchange.h"
#include "kernels/particles/particle_exchange.h"

Refusal load_on_background(const ParticleGrid *grid, const ParticleUpdate *update, DepositBuffers *buffers)
{
    const Tiles *tiles = update->tiles;
    int count = tiles->along * tiles->across;
    size_t *before = allocate(count, sizeof(size_t));
    for (int t = 0; t < count; t++)
        before[t] = tiles->tiles[t].count;
    const Refusal refusal = inject_plasma(tiles, &update->loading);
    SpeciesView opposite = update->view;
    opposite.begin = before;
    opposite.charge *= -1;
    if (!refusal.refused)
        deposit_density(grid, opposite, buffers, update->background);
    free(before);
    return refusal;
}

// No current takes a lost particle's charge away, so the fields go on seeing it where it left.
static void sort_and_drop(const ParticleGrid *grid, const ParticleUpdate *update, DepositBuffers *buffers)
{
    Tiles lost = tiles_like(update->tiles);
    sort_particles(update->tiles, &update->region, update->owned_before, &lost);
    SpeciesView left = update->view;
    left.tiles = &lost;
    deposit_density(grid, left, buffers, update->background);
    *update->lost_weight += global_weight(&lost);
    tiles_free(&lost);
}

// One sort places the old particles and the new, so the exchange comes last.
static Refusal update_on_device(const ParticleGrid *grid, const ParticleUpdate *update)
{
    clear_guard_cells(update->background);
    const UpdateResult result = update->tiles->device->deposit->update_particles(grid, update);
    if (!result.refusal.refused) {
        exchange_guard_sums(update->background, grid->periodic);
        *update->lost_weight = global_sum(*update->lost_weight, &result.lost_weight, 1);
        exchange_particles(update->tiles, update->owned, grid->periodic);
    }
    return result.refusal;
}

Refusal update_and_exchange(const ParticleGrid *grid, const ParticleUpdate *update, DepositBuffers *buffers)
{
    if (update->tiles->device)
        return update_on_device(grid, update);
    sort_and_drop(grid, update, buffers);
    ParticleUpdate slid = *update;
    slid.view.first_column += (int)(update->first_tile - update->tiles->first) * TILE_COLUMNS;
    tiles_slide(update->tiles, update->first_tile);
    exchange_particles(update->tiles, update->owned, grid->periodic);
    return grid->periodic ? (Refusal){0} : load_on_background(grid, &slid, buffers);
}
