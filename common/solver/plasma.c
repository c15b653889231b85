#include "common/solver/plasma.h"

#include <math.h>
#include <stdlib.h>

#include "common/grid/rings.h"
#include "common/solver/plasma_formulas.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"
#include "kernels/base/team.h"

struct Loader {
    const SpeciesSettings *settings;
    Lattice lattice;
    double speed;
    PlasmaFormulas formulas;
};

static Lattice lattice_create(const Deck *deck, const Grid *grid, const ParticleGrid *particles, int species)
{
    const SpeciesSettings *settings = &deck->species[species];
    Lattice lattice = {.seed = deck->run.seed,
                       .species = species,
                       .ids_per_site = 1 + atomic_number(settings->particle),
                       .ppc_z = settings->ppc_z,
                       .ppc_r = settings->ppc_r,
                       .ppc_theta = settings->ppc_theta,
                       .rings = plasma_rings(grid, particles, settings->ppc_r),
                       .z_origin = grid->z_origin,
                       .dz = grid->dz,
                       .density = settings->density / UNIT_DENSITY,
                       .thermal_spread =
                           sqrt(settings->temperature / (settings->mass * ELECTRON_REST_ENERGY)),
                       .charge_state = settings->charge_state};
    while (lattice.ring_count < grid->nr * settings->ppc_r &&
           lattice.rings[lattice.ring_count].r * UNIT_LENGTH < settings->r_max)
        lattice.ring_count++;
    return lattice;
}

Loader *loader_create(const Deck *deck, const Grid *grid, const ParticleGrid *particles, int species)
{
    const SpeciesSettings *settings = &deck->species[species];
    Loader *loader = allocate(1, sizeof(Loader));
    *loader = (Loader){.settings = settings,
                       .lattice = lattice_create(deck, grid, particles, species),
                       .formulas = plasma_formulas_compile(deck, settings)};
    loader->speed = plasma_uniform_speed(&loader->formulas);
    return loader;
}

void loader_free(Loader *loader)
{
    if (!loader)
        return;
    plasma_formulas_free(&loader->formulas);
    free(loader->lattice.rings);
    free(loader);
}

double loader_speed(const Loader *loader)
{
    return loader->speed;
}

// Slice j is at (j + 1/2) / ppc_z + drift cells.
static int64_t first_slice_from(const Loader *loader, const Species *species, int64_t cell)
{
    return (int64_t)ceil(((double)cell - species->drift) * loader->settings->ppc_z - 0.5);
}

static Slices common_slices(Slices a, Slices b)
{
    return (Slices){a.begin > b.begin ? a.begin : b.begin, a.end < b.end ? a.end : b.end};
}

static bool sample_site(const Loader *loader, Site site, double turn, PlasmaSample *sample)
{
    double stack[loader->formulas.recipe.depth];
    return site_sample(&loader->lattice, &loader->formulas.recipe, site, turn, stack, sample);
}

// Returns false at the first place where the formulas fail, and leaves that place in `sample`.
static bool load_ring(const Loader *loader, Site site, double z_in_tile, Tile *tile, PlasmaSample *sample)
{
    double turn = ring_turn(&loader->lattice, site);
    for (site.place = 0; site.place < loader->lattice.ppc_theta; site.place++) {
        if (!sample_site(loader, site, turn, sample))
            return false;
        Particle particle = site_particle(&loader->lattice, site, sample, z_in_tile);
        if (particle.attribute[P_WEIGHT] != 0)
            tile_append(tile, &particle);
    }
    return true;
}

static bool load_tile(const Loader *loader, State *state, Slices slices, int along, int across,
                      PlasmaSample *sample)
{
    Species *species = &state->species[loader->lattice.species];
    Tile *tile = tiles_at(&species->tiles, along, across);
    int64_t edge = (species->tiles.first + along) * TILE_COLUMNS;
    slices = common_slices(slices, (Slices){first_slice_from(loader, species, edge),
                                            first_slice_from(loader, species, edge + TILE_COLUMNS)});
    int tile_rings = TILE_ROWS * loader->settings->ppc_r;
    for (int64_t slice = slices.begin; slice < slices.end; slice++) {
        double z_in_tile = slice_cell(&loader->lattice, slice) - (double)edge + species->drift;
        for (int ring = across * tile_rings;
             ring < smaller((across + 1) * tile_rings, loader->lattice.ring_count); ring++)
            if (!load_ring(loader, (Site){slice, ring, 0}, z_in_tile, tile, sample))
                return false;
    }
    return true;
}

static void load_range(const Loader *loader, State *state, Slices slices)
{
    if (slices.begin >= slices.end)
        return;
    const Tiles *tiles = &state->species[loader->lattice.species].tiles;
    int count = tiles->along * tiles->across, first_failure = count;
    PlasmaSample failure;
#pragma omp parallel for schedule(static, 1)
    for (int t = 0; t < count; t++) {
        PlasmaSample sample;
        if (load_tile(loader, state, slices, t / tiles->across, t % tiles->across, &sample))
            continue;
#pragma omp critical
        if (t < first_failure) {
            first_failure = t;
            failure = sample;
        }
    }
    if (first_failure < count)
        plasma_sample_fail(loader->settings, &failure);
}

// The slices that are new to this rank's part of the region, behind and ahead of the others. From now on they
// count as loaded.
static void claim_slices(const Loader *loader, State *state, Slices fresh[2])
{
    Species *species = &state->species[loader->lattice.species];
    Region region = state_region(state);
    Slices wanted = {first_slice_from(loader, species, region.begin),
                     first_slice_from(loader, species, region.end)};
    if (species->loaded_begin >= wanted.end || species->loaded_end <= wanted.begin)
        species->loaded_begin = species->loaded_end = wanted.begin;
    fresh[0] = (Slices){wanted.begin, species->loaded_begin};
    fresh[1] = (Slices){species->loaded_end, wanted.end};
    const Strips own = state_strips(state, team_rank());
    const Slices here = {first_slice_from(loader, species, own.begin * TILE_COLUMNS),
                         first_slice_from(loader, species, own.end * TILE_COLUMNS)};
    for (int n = 0; n < 2; n++)
        fresh[n] = loader->settings->density == 0 ? (Slices){0} : common_slices(fresh[n], here);
    species->loaded_begin = wanted.begin;
    species->loaded_end = wanted.end;
}

void load_slices(Loader *loader, State *state)
{
    Slices fresh[2];
    claim_slices(loader, state, fresh);
    load_range(loader, state, fresh[0]);
    load_range(loader, state, fresh[1]);
}

Loading plan_loading(Loader *loader, State *state)
{
    Loading loading = {.lattice = loader->lattice,
                       .drift = state->species[loader->lattice.species].drift,
                       .recipe = loader->formulas.recipe};
    claim_slices(loader, state, loading.slices);
    return loading;
}

void fail_loading(const Loader *loader, Site site)
{
    PlasmaSample sample;
    sample_site(loader, site, ring_turn(&loader->lattice, site), &sample);
    plasma_sample_fail(loader->settings, &sample);
}
