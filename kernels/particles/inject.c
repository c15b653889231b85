#include "kernels/particles/inject.h"

// A tile, and which of the two ends of the lines it is to gain.
typedef struct {
    Tile *tile;
    int64_t edge;
    int first_ring, end_ring, end;
} Filling;

static Slices slices_for_tile(const Loading *loading, const Filling *filling, const Intake *intake)
{
    return common_slices(
        intake->fresh[filling->end],
        slices_in_cells(loading->lattice.ppc_z, intake->drift, filling->edge, filling->edge + TILE_COLUMNS));
}

// Loads the `nth` new slice of each line of a ring. Returns false at the first place where the formulas fail,
// and leaves that place in `refused`.
static bool load_ring(const Loading *loading, const Filling *filling, int ring, int64_t nth, Site *refused)
{
    const Lattice *lattice = &loading->lattice;
    Slices slices = {0};
    double turn = 0, stack[loading->recipe.depth];
    for (Site site = {.ring = ring}; site.place < lattice->ppc_theta; site.place++) {
        const Intake *intake = &loading->intakes[site_line(lattice, loading->line_count, site)];
        if (site.place == 0 || loading->line_count > 1) {
            slices = slices_for_tile(loading, filling, intake);
            site.slice = slices.begin + nth;
            turn = ring_turn(lattice, site);
        }
        if (site.slice >= slices.end)
            continue;
        PlasmaSample sample;
        if (!site_sample(lattice, &loading->recipe, site, turn, stack, &sample)) {
            *refused = site;
            return false;
        }
        double z_in_tile = slice_cell(lattice, site.slice) - (double)filling->edge + intake->drift;
        Particle particle = site_particle(lattice, site, &sample, z_in_tile);
        if (particle.attribute[P_WEIGHT] != 0)
            tile_append(filling->tile, &particle);
    }
    return true;
}

static bool load_tile(const Loading *loading, const Filling *filling, Site *refused)
{
    const Lattice *lattice = &loading->lattice;
    int64_t most = 0;
    for (size_t n = site_line(lattice, loading->line_count, (Site){.ring = filling->first_ring});
         n <=
         site_line(lattice, loading->line_count, (Site){0, filling->end_ring - 1, lattice->ppc_theta - 1});
         n++) {
        int64_t count = slice_count(slices_for_tile(loading, filling, &loading->intakes[n]));
        most = count > most ? count : most;
    }
    for (int64_t nth = 0; nth < most; nth++)
        for (int ring = filling->first_ring; ring < filling->end_ring; ring++)
            if (!load_ring(loading, filling, ring, nth, refused))
                return false;
    return true;
}

static Refusal load_end(const Loading *loading, const Tiles *tiles, int end)
{
    int count = tiles->along * tiles->across, first_failure = count,
        rings = TILE_ROWS * loading->lattice.ppc_r;
    Refusal refusal = {0};
#pragma omp parallel for schedule(static, 1)
    for (int t = 0; t < count; t++) {
        int along = t / tiles->across, across = t % tiles->across;
        const Filling filling = {tiles_at(tiles, along, across), (tiles->first + along) * TILE_COLUMNS,
                                 across * rings, smaller((across + 1) * rings, loading->lattice.ring_count),
                                 end};
        Site site;
        if (filling.first_ring >= filling.end_ring || load_tile(loading, &filling, &site))
            continue;
#pragma omp critical
        if (t < first_failure) {
            first_failure = t;
            refusal = (Refusal){true, site};
        }
    }
    return refusal;
}

Refusal inject_plasma(const Tiles *tiles, const Loading *loading)
{
    Refusal refusal = {0};
    for (int end = 0; end < 2 && loading->most_slices > 0 && !refusal.refused; end++)
        refusal = load_end(loading, tiles, end);
    return refusal;
}
