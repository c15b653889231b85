#include "common/setup/plasma.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

#include "common/base/constants.h"
#include "common/base/random.h"
#include "common/setup/plasma_formulas.h"
#include "common/setup/rings.h"
#include "kernels/memory.h"

struct Loader {
    const Deck *deck;
    const SpeciesSettings *settings;
    int species;
    PlasmaRing *rings;
    int ring_count; // inside the species' radius
    double speed;
    int threads;
    PlasmaFormulas *formulas; // [thread]
};

typedef struct {
    int64_t begin, end;
} Slices;

Loader *loader_create(const Deck *deck, const Grid *grid, const ParticleGrid *particles, int species)
{
    const SpeciesSettings *settings = &deck->species[species];
    Loader *loader = allocate(1, sizeof(Loader));
    *loader =
        (Loader){.deck = deck, .settings = settings, .species = species, .threads = omp_get_max_threads()};
    loader->rings = plasma_rings(grid, particles, settings->ppc_r);
    while (loader->ring_count < grid->nr * settings->ppc_r &&
           loader->rings[loader->ring_count].r * UNIT_LENGTH < settings->r_max)
        loader->ring_count++;
    loader->formulas = allocate(loader->threads, sizeof(PlasmaFormulas));
    for (int t = 0; t < loader->threads; t++)
        loader->formulas[t] = plasma_formulas_compile(deck, settings);
    loader->speed = plasma_uniform_speed(&loader->formulas[0]);
    return loader;
}

void loader_free(Loader *loader)
{
    if (!loader)
        return;
    for (int t = 0; t < loader->threads; t++)
        plasma_formulas_free(&loader->formulas[t]);
    free(loader->formulas);
    free(loader->rings);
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

// Unique over the species and the lattice, whose slices count 0, -1, 1, -2, ...
static uint64_t particle_id(const Loader *loader, int64_t slice, int ring, int place)
{
    uint64_t folded = slice < 0 ? 2 * (uint64_t)-slice - 1 : 2 * (uint64_t)slice;
    return ((folded * loader->ring_count + ring) * loader->settings->ppc_theta + place) * MAX_SPECIES +
           loader->species;
}

// Returns false at the first place where the formulas fail, and leaves that place in `sample`.
static bool load_ring(const Loader *loader, const Grid *grid, int64_t slice, int ring, double z_in_tile,
                      Tile *tile, PlasmaSample *sample)
{
    const SpeciesSettings *settings = loader->settings;
    uint64_t seed = loader->deck->run.seed;
    double z = grid->z_origin + ((double)slice + 0.5) / settings->ppc_z * grid->dz;
    double weight =
        settings->density / UNIT_DENSITY * loader->rings[ring].volume / settings->ppc_z / settings->ppc_theta;
    double spread = sqrt(settings->temperature / (settings->mass * ELECTRON_REST_ENERGY));
    // Each ring is turned by an angle of its own, so more rings also sample more angles.
    double turn = random_uniform(seed, RANDOM_RING_ANGLE, particle_id(loader, slice, ring, 0)).value[0];
    for (int place = 0; place < settings->ppc_theta; place++) {
        double theta = 2 * M_PI * (place + turn) / settings->ppc_theta - M_PI;
        if (!plasma_sample(&loader->formulas[omp_get_thread_num()], loader->rings[ring].r, theta, z, sample))
            return false;
        Particle particle = {.id = particle_id(loader, slice, ring, place)};
        particle.attribute[P_WEIGHT] = (real)(weight * sample->profile);
        if (particle.attribute[P_WEIGHT] == 0)
            continue;
        Random thermal = spread > 0 ? random_normal(seed, RANDOM_THERMAL, particle.id) : (Random){0};
        particle_set_coordinate(&particle, P_X, sample->x);
        particle_set_coordinate(&particle, P_Y, sample->y);
        particle_set_coordinate(&particle, P_Z, z_in_tile);
        for (int d = 0; d < 3; d++)
            particle.attribute[P_UX + d] = (real)(sample->u[d] + spread * thermal.value[d]);
        tile_append(tile, &particle);
    }
    return true;
}

static bool load_tile(const Loader *loader, State *state, Slices slices, int along, int across,
                      PlasmaSample *sample)
{
    Species *species = &state->species[loader->species];
    Tile *tile = tiles_at(&species->tiles, along, across);
    int64_t edge = (species->tiles.first + along) * TILE_COLUMNS;
    int64_t begin = first_slice_from(loader, species, edge);
    int64_t end = first_slice_from(loader, species, edge + TILE_COLUMNS);
    int tile_rings = TILE_ROWS * loader->settings->ppc_r;
    for (int64_t slice = begin > slices.begin ? begin : slices.begin; slice < end && slice < slices.end;
         slice++) {
        double z_in_tile = ((double)slice + 0.5) / loader->settings->ppc_z - (double)edge + species->drift;
        for (int ring = across * tile_rings; ring < smaller((across + 1) * tile_rings, loader->ring_count);
             ring++)
            if (!load_ring(loader, &state->grid, slice, ring, z_in_tile, tile, sample))
                return false;
    }
    return true;
}

static void load_range(const Loader *loader, State *state, Slices slices)
{
    if (slices.begin >= slices.end || loader->settings->density == 0)
        return;
    const Tiles *tiles = &state->species[loader->species].tiles;
    int count = tiles->along * tiles->across, first_failure = count;
    PlasmaSample failure;
#pragma omp parallel for schedule(static, 1) num_threads(loader->threads)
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

void load_slices(Loader *loader, State *state)
{
    Species *species = &state->species[loader->species];
    Region region = state_region(state);
    Slices wanted = {first_slice_from(loader, species, region.begin),
                     first_slice_from(loader, species, region.end)};
    if (species->loaded_begin >= wanted.end || species->loaded_end <= wanted.begin)
        species->loaded_begin = species->loaded_end = wanted.begin;
    load_range(loader, state, (Slices){wanted.begin, species->loaded_begin});
    load_range(loader, state, (Slices){species->loaded_end, wanted.end});
    species->loaded_begin = wanted.begin;
    species->loaded_end = wanted.end;
}
