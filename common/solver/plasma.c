#include "common/solver/plasma.h"

#include <math.h>
#include <stdlib.h>

#include "common/grid/rings.h"
#include "common/solver/plasma_formulas.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"
#include "kernels/base/team.h"
#include "kernels/particles/box.h"

struct Loader {
    const SpeciesSettings *settings;
    Lattice lattice;
    PlasmaFormulas formulas;
    size_t line_count;
    double *speeds;  // [line], over c
    bool sheared;    // they differ
    Intake *intakes; // [line], of the last plan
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

static void find_speeds(Loader *loader, const Grid *grid)
{
    const double rounding = 1e-14;
    Lattice *lattice = &loader->lattice;
    lattice->turns_alike = !grid->periodic && plasma_speed_varies_round(&loader->formulas);
    for (int ring = 0; ring < lattice->ring_count && !grid->periodic; ring++)
        for (Site site = {.ring = ring}; site.place < lattice->ppc_theta; site.place++) {
            double *speed = &loader->speeds[site_line(lattice, loader->line_count, site)];
            *speed = lattice_speed(&loader->formulas, lattice->rings[ring].r,
                                   site_angle(lattice, site, ring_turn(lattice, site)));
            loader->sheared |= fabs(*speed - loader->speeds[0]) > rounding;
        }
}

Loader *loader_create(const Deck *deck, const Grid *grid, const ParticleGrid *particles, int species)
{
    const SpeciesSettings *settings = &deck->species[species];
    Loader *loader = allocate(1, sizeof(Loader));
    *loader = (Loader){.settings = settings,
                       .lattice = lattice_create(deck, grid, particles, species),
                       .formulas = plasma_formulas_compile(deck, settings),
                       .line_count = lattice_lines(grid, settings)};
    loader->speeds = allocate(loader->line_count, sizeof *loader->speeds);
    loader->intakes = allocate(loader->line_count, sizeof *loader->intakes);
    find_speeds(loader, grid);
    return loader;
}

void loader_free(Loader *loader)
{
    if (!loader)
        return;
    plasma_formulas_free(&loader->formulas);
    free(loader->lattice.rings);
    free(loader->speeds);
    free(loader->intakes);
    free(loader);
}

bool loader_drifts(const Loader *loader)
{
    return loader->sheared || loader->speeds[0] != 0;
}

bool loader_reaches_wall(const Loader *loader)
{
    const Lattice *lattice = &loader->lattice;
    return lattice->density > 0 && (size_t)lattice->ring_count * lattice->ppc_theta == loader->line_count;
}

double outermost_susceptibility(const Loader *loader, const State *state, int64_t cell)
{
    const Lattice *lattice = &loader->lattice;
    const SpeciesSettings *settings = loader->settings;
    const Species *species = &state->species[lattice->species];
    double charge = species->tiles.ions ? settings->charge_state : settings->charge, sum = 0;
    int places = plasma_varies_round(&loader->formulas) ? lattice->ppc_theta : 1;
    for (Site site = {.ring = lattice->ring_count - 1}; site.place < places; site.place++) {
        double drift = species->lines[site_line(lattice, species->line_count, site)].drift;
        PlasmaSample sample;
        if (sample_formulas(&loader->formulas, lattice->rings[site.ring].r, site_angle(lattice, site, 0.5),
                            lattice->z_origin + ((double)cell + 0.5 - drift) * lattice->dz, &sample))
            sum += sample.profile / hypot(hypot(1, sample.u[0]), hypot(sample.u[1], sample.u[2]));
    }
    return charge * charge / settings->mass * lattice->density * sum / places;
}

void drift_lattice(const Loader *loader, State *state)
{
    Species *species = &state->species[loader->lattice.species];
    if (loader->sheared && species->line_count == 1)
        species_set_line_count(species, loader->line_count);
    for (size_t n = 0; n < species->line_count; n++)
        species->lines[n].drift += loader->speeds[n] * state->deck->solver.cfl;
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

// A tile, and which of the two ends of the lines it is to gain.
typedef struct {
    Tile *tile;
    int64_t edge;
    int first_ring, end_ring, end;
} Filling;

static Slices slices_for_tile(const Loader *loader, const Filling *filling, const Intake *intake)
{
    return common_slices(
        intake->fresh[filling->end],
        slices_in_cells(loader->lattice.ppc_z, intake->drift, filling->edge, filling->edge + TILE_COLUMNS));
}

// Loads the `nth` new slice of each line of a ring. Returns false at the first place where the formulas fail,
// and leaves that place in `sample`.
static bool load_ring(const Loader *loader, const Loading *loading, const Filling *filling, int ring,
                      int64_t nth, PlasmaSample *sample)
{
    const Lattice *lattice = &loader->lattice;
    Slices slices = {0};
    double turn = 0;
    for (Site site = {.ring = ring}; site.place < lattice->ppc_theta; site.place++) {
        const Intake *intake = &loading->intakes[site_line(lattice, loading->line_count, site)];
        if (site.place == 0 || loading->line_count > 1) {
            slices = slices_for_tile(loader, filling, intake);
            site.slice = slices.begin + nth;
            turn = ring_turn(lattice, site);
        }
        if (site.slice >= slices.end)
            continue;
        if (!sample_site(loader, site, turn, sample))
            return false;
        double z_in_tile = slice_cell(lattice, site.slice) - (double)filling->edge + intake->drift;
        Particle particle = site_particle(lattice, site, sample, z_in_tile);
        if (particle.attribute[P_WEIGHT] != 0)
            tile_append(filling->tile, &particle);
    }
    return true;
}

static bool load_tile(const Loader *loader, const Loading *loading, const Filling *filling,
                      PlasmaSample *sample)
{
    const Lattice *lattice = &loader->lattice;
    int64_t most = 0;
    for (size_t n = site_line(lattice, loading->line_count, (Site){.ring = filling->first_ring});
         n <=
         site_line(lattice, loading->line_count, (Site){0, filling->end_ring - 1, lattice->ppc_theta - 1});
         n++) {
        int64_t count = slice_count(slices_for_tile(loader, filling, &loading->intakes[n]));
        most = count > most ? count : most;
    }
    for (int64_t nth = 0; nth < most; nth++)
        for (int ring = filling->first_ring; ring < filling->end_ring; ring++)
            if (!load_ring(loader, loading, filling, ring, nth, sample))
                return false;
    return true;
}

static void load_end(const Loader *loader, const Loading *loading, const Tiles *tiles, int end)
{
    int count = tiles->along * tiles->across, first_failure = count,
        rings = TILE_ROWS * loader->lattice.ppc_r;
    PlasmaSample failure;
#pragma omp parallel for schedule(static, 1)
    for (int t = 0; t < count; t++) {
        int along = t / tiles->across, across = t % tiles->across;
        const Filling filling = {tiles_at(tiles, along, across), (tiles->first + along) * TILE_COLUMNS,
                                 across * rings, smaller((across + 1) * rings, loader->lattice.ring_count),
                                 end};
        PlasmaSample sample;
        if (filling.first_ring >= filling.end_ring || load_tile(loader, loading, &filling, &sample))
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

// The slices of a line that are new to this rank's part of the region. From now on they count as loaded.
static Intake claim_slices(const Loader *loader, LatticeLine *line, Region region, Strips own)
{
    int ppc_z = loader->lattice.ppc_z;
    const Slices wanted = slices_in_cells(ppc_z, line->drift, region.begin, region.end),
                 here = slices_in_cells(ppc_z, line->drift, own.begin * TILE_COLUMNS, own.end * TILE_COLUMNS);
    Slices had = line->loaded;
    if (had.begin >= wanted.end || had.end <= wanted.begin)
        had.begin = had.end = wanted.begin;
    line->loaded = wanted;
    return (Intake){line->drift,
                    {common_slices((Slices){wanted.begin, had.begin}, here),
                     common_slices((Slices){had.end, wanted.end}, here)}};
}

// More than the kinetic energy that is about to be loaded on all ranks: twice an estimate from one place in
// each ring.
static double energy_to_come(const Loader *loader, const State *state)
{
    const Lattice *lattice = &loader->lattice;
    if (lattice->density == 0 || (lattice->thermal_spread == 0 && !plasma_drifts(loader->settings)))
        return 0;
    const Species *species = &state->species[lattice->species];
    const Region region = state_region(state);
    const Strips all = {species->tiles.first, species->tiles.first + species->tiles.along};
    double energy = 0, thermal = sqrt(3) * lattice->thermal_spread;
    for (int ring = 0; ring < lattice->ring_count; ring++) {
        Site site = {.ring = ring, .place = wrapped(state->step + ring, lattice->ppc_theta)};
        LatticeLine line = species->lines[site_line(lattice, species->line_count, site)];
        const Intake intake = claim_slices(loader, &line, region, all);
        for (int end = 0; end < 2; end++)
            for (site.slice = intake.fresh[end].begin; site.slice < intake.fresh[end].end; site.slice++) {
                PlasmaSample sample;
                if (sample_site(loader, site, ring_turn(lattice, site), &sample))
                    energy += lattice->rings[ring].volume * sample.profile *
                              gamma_minus_one(hypot(sample.u[0], sample.u[1]), sample.u[2], thermal);
            }
    }
    return 2 * energy * loader->settings->mass * lattice->density / lattice->ppc_z;
}

Loading plan_loading(Loader *loader, State *state)
{
    Species *species = &state->species[loader->lattice.species];
    Loading loading = {loader->lattice, loader->intakes, species->line_count,
                       .recipe = loader->formulas.recipe};
    const Region region = state_region(state);
    const Strips own = state_strips(state, team_rank());
    if (isfinite(state->watch.energy_allowed))
        state->watch.energy_allowed += energy_to_come(loader, state);
    for (size_t n = 0; n < species->line_count; n++) {
        const Intake intake = loader->intakes[n] = claim_slices(loader, &species->lines[n], region, own);
        int64_t count = slice_count(intake.fresh[0]) + slice_count(intake.fresh[1]);
        if (count > loading.most_slices && loader->settings->density > 0)
            loading.most_slices = count;
    }
    return loading;
}

void load_slices(Loader *loader, State *state)
{
    const Loading loading = plan_loading(loader, state);
    for (int end = 0; end < 2 && loading.most_slices > 0; end++)
        load_end(loader, &loading, &state->species[loader->lattice.species].tiles, end);
}

void fail_loading(const Loader *loader, Site site)
{
    PlasmaSample sample;
    sample_site(loader, site, ring_turn(&loader->lattice, site), &sample);
    plasma_sample_fail(loader->settings, &sample);
}
