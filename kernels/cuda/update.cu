// The end of a step for one species: one sort moves particles to their tiles, takes out the lost and takes in
// the new.
//
// A key is (list, tile, cell). List 0 is the species. List 1 is what the background gains: each lost
// particle, and a twin of each new one with the opposite weight. Empty sites of the lattice sort after both.
#include "kernels/cuda/block_sums.cuh"
#include "kernels/cuda/resident.cuh"
#include "kernels/cuda/stacks.cuh"

#include <utility>

#include "kernels/particles/bounds.h"
#include "kernels/particles/shape.h"

// A cell here lies between four nodes, so its particles share a window. A tile touches one more each way.
enum { CELL_ROWS = TILE_ROWS + 1, CELL_COLUMNS = TILE_COLUMNS + 1, TILE_CELLS = CELL_ROWS * CELL_COLUMNS };

// The entries are the old particles, the sites, and the sites' twins. `sources` are their first places.
struct Sorting {
    ParticleGrid grid;
    Tiles before; // only its shape: list 1 keeps these tiles
    int slide;    // and those of list 0 begin this many further on
    unsigned old_count, sites;
    unsigned *keys, *sources;
};

// All that the host needs to know afterwards.
struct Outcome {
    unsigned refused_site; // the first, or all ones
    unsigned count, ranges, background_ranges;
    double lost_weight;
};

static __host__ __device__ unsigned first_key(const Sorting &sorting, int list, int along, int across)
{
    return ((list * sorting.before.along + along) * sorting.before.across + across) * TILE_CELLS;
}

// `along` counts from the first tile before the slide.
static __device__ void enter(const Sorting &sorting, unsigned entry, int list, int along, int across,
                             const Particle &particle)
{
    const real *at = particle.attribute;
    real row = ring_at(&sorting.grid, at[P_X], at[P_Y]).row - (real)(across * TILE_ROWS);
    int cell = (int)lanes_clamp(column_at(at[P_Z]) + 1, 0, CELL_COLUMNS - 1) * CELL_ROWS +
               (int)lanes_clamp(row + 1, 0, CELL_ROWS - 1);
    sorting.keys[entry] = first_key(sorting, list, list == 0 ? along - sorting.slide : along, across) + cell;
    sorting.sources[entry] = entry;
}

// Returns the weight that it loses.
static __device__ double enter_old(const Sorting &sorting, Tile all, unsigned index, Span span,
                                   const Bounds &bounds)
{
    Particle particle = tile_particle(&all, index);
    const real *at = particle.attribute;
    Route route = reroute(&particle, at[P_X] * at[P_X] + at[P_Y] * at[P_Y], &bounds);
    int along = span.along + route.along;
    if (route.along)
        tile_set_particle(&all, index, &particle);
    enter(sorting, index, route.lost, bounds.periodic ? wrapped(along, sorting.before.along) : along,
          span.across + route.across, particle);
    return route.lost ? (double)at[P_WEIGHT] * charge_multiple(&all, index) : 0;
}

void enter_particles(const Sorting &sorting, const RangeList &list, Region region, Outcome *outcome)
{
    region.edge = mirror(region.edge, list.across + 1);
    auto enter_range = [=] __device__(unsigned range, double *lost) {
        Span span = span_of(list, range);
        Bounds bounds = tile_bounds(&sorting.before, &region, span.along, span.across);
        for (unsigned index = span.begin + threadIdx.x; index < span.end; index += PLAIN_THREADS)
            *lost += enter_old(sorting, list.all, index, span, bounds);
    };
    auto add = [] __device__(double a, double b) -> double { return a + b; };
    sum_values(sum_groups<double>(list.ranges, enter_range, add), list.ranges, &outcome->lost_weight);
}

// The intakes of the lines. An unsheared lattice has one, and spares the copy to the device.
struct Intakes {
    Intake common;
    const Intake *each;
};

static __host__ __device__ Site line_site(const Lattice &lattice, unsigned index)
{
    return {0, (int)(index / lattice.ppc_theta % lattice.ring_count), (int)(index % lattice.ppc_theta)};
}

// Finds the slice of the site at `index`. False if its line gains fewer slices than others.
static __host__ __device__ bool find_slice(const Lattice &lattice, const Intake &intake, unsigned index,
                                           Site *site)
{
    int64_t nth = index / lattice.ppc_theta / lattice.ring_count, behind = slice_count(intake.fresh[0]);
    site->slice = nth < behind ? intake.fresh[0].begin + nth : intake.fresh[1].begin + nth - behind;
    return nth < behind + slice_count(intake.fresh[1]);
}

static __device__ void enter_site(const Sorting &sorting, const Loading &loading, const Intakes &intakes,
                                  unsigned index, double *stack, Tile fresh, Outcome *outcome)
{
    const Lattice &lattice = loading.lattice;
    Site site = line_site(lattice, index);
    const Intake intake =
        intakes.each ? intakes.each[site_line(&lattice, loading.line_count, site)] : intakes.common;
    PlasmaSample sample = {};
    if (find_slice(lattice, intake, index, &site) &&
        !site_sample(&lattice, &loading.recipe, site, ring_turn(&lattice, site), stack, &sample))
        atomicMin(&outcome->refused_site, index);
    double cell = slice_cell(&lattice, site.slice), tile = floor((cell + intake.drift) / TILE_COLUMNS);
    Particle particle = site_particle(&lattice, site, &sample, cell - tile * TILE_COLUMNS + intake.drift);
    tile_set_particle(&fresh, index, &particle);
    for (int list = 0; list < 2; list++) {
        unsigned entry = sorting.old_count + list * sorting.sites + index;
        enter(sorting, entry, list, (int)((int64_t)tile - sorting.before.first),
              site.ring / (TILE_ROWS * lattice.ppc_r), particle);
        if (particle.attribute[P_WEIGHT] == 0)
            sorting.keys[entry] = first_key(sorting, 2, 0, 0);
    }
}

void enter_sites(const Sorting &sorting, Loading loading, Tile fresh, Outcome *outcome)
{
    static Buffer sheared;
    const Intakes intakes = {loading.line_count ? loading.intakes[0] : Intake{},
                             loading.line_count > 1 ? sheared.holding(loading.intakes, loading.line_count)
                                                    : nullptr};
    PlasmaRecipe &recipe = loading.recipe;
    for (Program *program : {&recipe.profile, &recipe.u[0], &recipe.u[1], &recipe.u[2]})
        *program = mirror_program(*program);
    recipe.table.numbers = mirror(recipe.table.numbers, density_table_size(&recipe.table));
    loading.lattice.rings = mirror(loading.lattice.rings, loading.lattice.ring_count);
    Stacks stacks = stacks_of_depth(recipe.depth);
    for_each_index(
        sorting.sites,
        [=] __device__(unsigned index) {
            enter_site(sorting, loading, intakes, index, stacks.own(), fresh, outcome);
        },
        EVALUATING_BLOCKS);
}

// Puts the particles in the sorted order, and finds where each tile begins.
void rearrange(const Sorting &sorting, Tile old, Tile fresh, Tile sorted, unsigned *start)
{
    unsigned entries = (unsigned)sorted.count;
    for_each_index(entries, [=] __device__(unsigned index) {
        unsigned source = sorting.sources[index], site = source - sorting.old_count;
        Particle particle = source < sorting.old_count ? tile_particle(&old, source)
                                                       : tile_particle(&fresh, site % sorting.sites);
        if (source >= sorting.old_count + sorting.sites)
            particle.attribute[P_WEIGHT] *= -1;
        tile_set_particle(&sorted, index, &particle);
    });
    for_each_index(2 * sorting.before.along * sorting.before.across + 1, [=] __device__(unsigned tile) {
        start[tile] = count_below(sorting.keys, entries, tile * TILE_CELLS);
    });
}

Outcome fetch_outcome(const Resident *resident, int tiles, Outcome *outcome)
{
    const unsigned *start = resident->start, *first_range = resident->first_range;
    for_each_index(1, [=] __device__(unsigned) {
        outcome->count = start[tiles];
        outcome->ranges = first_range[tiles];
        outcome->background_ranges = first_range[2 * tiles] - first_range[tiles];
    });
    Outcome fetched;
    cuda_copy(&fetched, outcome, sizeof fetched);
    return fetched;
}

UpdateResult cuda_update_particles(const ParticleGrid *grid, const ParticleUpdate *update)
{
    static Buffer pairs, sites, result;
    Tiles *tiles = update->tiles;
    Resident *resident = tiles->resident;
    const Loading &loading = update->loading;
    Tile fresh = tile_in(&sites, loading.most_slices * loading.lattice.ring_count * loading.lattice.ppc_theta,
                         tiles->lasting);
    Tile sorted = tile_in(&resident->spare, resident->all.count + 2 * fresh.count, tiles->lasting);
    unsigned *keys = pairs.room_for<unsigned>(4 * sorted.count);
    Sorting sorting = {mirror_grid(grid),
                       {tiles->first, tiles->along, tiles->across},
                       (int)(update->first_tile - tiles->first),
                       (unsigned)resident->all.count,
                       (unsigned)fresh.count,
                       keys,
                       keys + 2 * sorted.count};
    Outcome *pending = result.room_for<Outcome>(1);
    CHECK(cudaMemsetAsync(pending, 0xff, sizeof *pending, QUEUE));

    enter_particles(sorting, range_list(update->view), update->region, pending);
    enter_sites(sorting, loading, fresh, pending);
    sort_pairs(&sorting.keys, &sorting.sources, sorted.count, first_key(sorting, 2, 0, 0));
    rearrange(sorting, resident->all, fresh, sorted, resident->start);
    number_ranges(tiles);
    int tile_count = tiles->along * tiles->across;
    Outcome outcome = fetch_outcome(resident, tile_count, pending);
    if (outcome.refused_site < fresh.count) {
        Site site = line_site(loading.lattice, outcome.refused_site);
        find_slice(loading.lattice, loading.intakes[site_line(&loading.lattice, loading.line_count, site)],
                   outcome.refused_site, &site);
        return {0, {true, site}};
    }

    std::swap(resident->own, resident->spare);
    resident->all = sorted;
    resident->all.count = outcome.count;
    resident->ranges = (int)outcome.ranges;
    tiles->first = update->first_tile;

    RangeList gained = range_list(update->view);
    gained.start += tile_count;
    gained.first_range += tile_count;
    gained.ranges = (int)outcome.background_ranges;
    const Target targets[TARGET_COUNT] = {{update->background, false}};
    deposit_list(grid, DEPOSIT_CHARGE, update->view, gained, targets);
    return {outcome.lost_weight};
}
