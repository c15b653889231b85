#include "common/handover/resampling.h"

#include <math.h>
#include <stdlib.h>

#include "common/step/injector.h"
#include "kernels/base/memory.h"

// Of a ratio of spacings: what is not worth a split.
static const double SLACK = 0.2;

bool keeps_lattice(const HandOver *plan, int species)
{
    const State *old = plan->from->state, *state = plan->to->state;
    if (!plan->with_wake || plan->species_origin[species] != species)
        return false;
    const SpeciesSettings *before = &old->deck->species[species], *after = &state->deck->species[species];
    return same_columns(old, state) && same_rows(old, state) && state_shift(old) == state_shift(state) &&
           before->slices == after->slices && before->ppc_r == after->ppc_r &&
           before->ppc_theta == after->ppc_theta && before->r_max == after->r_max;
}

Resampling resampling_of(const HandOver *plan, int species)
{
    const State *old = plan->from->state, *state = plan->to->state;
    Resampling resampling = {old, .lattice = *injector_lattice(plan->from->solver->injectors[species])};
    const SpeciesSettings *before = &old->deck->species[species];
    int fate = plan->species_fate[species];
    if (fate == ABSENT || before->density == 0 || keeps_lattice(plan, fate))
        return resampling;
    const SpeciesSettings *after = &state->deck->species[fate];
    resampling.ratio = allocate((size_t)old->grid.nr, sizeof *resampling.ratio);
    for (int k = 0; k < old->grid.nr; k++) {
        double r = fmin(old->grid.r[k], state->grid.r_staggered[state->grid.nr - 1]),
               *ratio = resampling.ratio[k];
        ratio[ALONG_Z] = old->grid.dz / before->slices / (state->grid.dz / after->slices);
        ratio[ALONG_R] = grid_row_height(&old->grid, k + 0.5) / before->ppc_r /
                         (grid_row_height(&state->grid, grid_row_at(&state->grid, r)) / after->ppc_r);
        ratio[ROUND_AXIS] = (double)after->ppc_theta / before->ppc_theta;
    }
    return resampling;
}

// An earlier hand-over may have left particles that are on no lattice.
static bool is_on_lattice(const Resampling *resampling, uint64_t id)
{
    return resampling->ratio && id % MAX_SPECIES == (uint64_t)resampling->lattice.species &&
           id / MAX_SPECIES >= resampling->lattice.first_id;
}

const Resampling *resampling_for(const Resampling all[MAX_SPECIES], int species, uint64_t id)
{
    if (is_on_lattice(&all[id % MAX_SPECIES], id))
        return &all[id % MAX_SPECIES];
    const Deck *deck = all[species].old->deck;
    for (int s = 0; s < deck->species_count && deck->species[species].density == 0; s++)
        if (deck->species[s].ionize_into && deck->species[s].electrons == species)
            return &all[s];
    return &all[species];
}

// The inverse of site_id().
static Site site_of(const Lattice *lattice, uint64_t id)
{
    uint64_t number = (id / MAX_SPECIES - lattice->first_id) / lattice->ids_per_site,
             ring = number / lattice->ppc_theta;
    int64_t folded = (int64_t)(ring / lattice->ring_count);
    return (Site){folded % 2 ? -(folded + 1) / 2 : folded / 2, (int)(ring % lattice->ring_count),
                  (int)(number % lattice->ppc_theta)};
}

static int stride_for(double ratio)
{
    return (int)fmax(1, fmin(1 / ratio + 1e-6, 1024));
}

// Each new slice keeps one ring of a group, in turn, with the charge of all the group. Groups follow the
// spacing on the axis, or if it is finer further out, that.
double thinning_factor(const Resampling *resampling, uint64_t id)
{
    if (!is_on_lattice(resampling, id))
        return 1;
    const Lattice *lattice = &resampling->lattice;
    const Site site = site_of(lattice, id);
    const double *ratio = resampling->ratio[0];
    int slices = stride_for(ratio[ALONG_Z]), places = stride_for(ratio[ROUND_AXIS]),
        rings = stride_for(fmax(ratio[ALONG_R], resampling->ratio[resampling->old->grid.nr - 1][ALONG_R]));
    while (lattice->ppc_theta % places != 0)
        places--;
    int first = site.ring - site.ring % rings, count = smaller(rings, lattice->ring_count - first);
    if (site.place % places != 0 ||
        wrapped(site.slice + (int64_t)slices * (site.ring - first), slices * count) != 0)
        return 0;
    double volume = 0;
    for (int ring = first; ring < first + count; ring++)
        volume += lattice->rings[ring].volume;
    return slices * places * volume / lattice->rings[site.ring].volume;
}

static double radius_of(const Particle *particle)
{
    return hypot(particle_coordinate(particle, P_X), particle_coordinate(particle, P_Y));
}

// Returns the old row.
static int count_pieces(const Resampling *resampling, const Particle *particle, int counts[LATTICE_AXES])
{
    const Grid *grid = &resampling->old->grid;
    int row = smaller((int)grid_row_at(grid, radius_of(particle)), grid->nr - 1);
    for (int d = 0; d < LATTICE_AXES; d++)
        counts[d] = resampling->ratio ? (int)fmax(1, ceil(resampling->ratio[row][d] - SLACK)) : 1;
    return row;
}

int piece_count(const Resampling *resampling, const Particle *particle)
{
    int counts[LATTICE_AXES];
    count_pieces(resampling, particle, counts);
    return counts[ALONG_Z] * counts[ALONG_R] * counts[ROUND_AXIS];
}

static double offset_of(int piece, int count)
{
    return (piece + 0.5) / count - 0.5;
}

double make_piece(const Resampling *resampling, int piece, double z, Particle *particle)
{
    const Grid *grid = &resampling->old->grid;
    const Lattice *lattice = &resampling->lattice;
    int counts[LATTICE_AXES], row = count_pieces(resampling, particle, counts);
    int slice = piece % counts[ALONG_Z], ring = piece / counts[ALONG_Z] % counts[ALONG_R],
        place = piece / (counts[ALONG_Z] * counts[ALONG_R]);
    double r = radius_of(particle), spacing = grid_row_height(grid, row + 0.5) / lattice->ppc_r,
           all_radii = 0;
    for (int n = 0; n < counts[ALONG_R]; n++)
        all_radii += fabs(r + offset_of(n, counts[ALONG_R]) * spacing);
    double own = r + offset_of(ring, counts[ALONG_R]) * spacing;
    particle->attribute[P_WEIGHT] *=
        (real)((all_radii > 0 ? fabs(own) / all_radii : 1) / (counts[ALONG_Z] * counts[ROUND_AXIS]));

    double turn = 2 * M_PI * offset_of(place, counts[ROUND_AXIS]) / lattice->ppc_theta,
           angle = turn + atan2(particle_coordinate(particle, P_Y), particle_coordinate(particle, P_X));
    particle_set_coordinate(particle, P_X, own * cos(angle));
    particle_set_coordinate(particle, P_Y, own * sin(angle));
    real *u = particle->attribute + P_UX;
    double ux = u[0], uy = u[1];
    u[0] = (real)(ux * cos(turn) - uy * sin(turn));
    u[1] = (real)(ux * sin(turn) + uy * cos(turn));
    return z + offset_of(slice, counts[ALONG_Z]) * grid->dz / lattice->ppc_z;
}

uint64_t first_free_number(const Simulation *sim)
{
    const State *old = sim->state;
    uint64_t last = 0;
    for (int s = 0; s < old->deck->species_count; s++) {
        const Species *species = &old->species[s];
        const Lattice *lattice = injector_lattice(sim->solver->injectors[s]);
        const BeamSettings *beam = old->deck->species[s].beam;
        int64_t furthest = 0;
        for (size_t n = 0; n < species->line_count; n++)
            furthest = (int64_t)fmax((double)furthest, fmax(fabs((double)species->lines[n].loaded.begin),
                                                            fabs((double)species->lines[n].loaded.end)));
        uint64_t given = beam ? species->first_id + (uint64_t)beam->count
                              : site_id(lattice, (Site){.slice = furthest + 1}) / MAX_SPECIES;
        last = given > last ? given : last;
        for (const Tile *tile = species->tiles.tiles;
             tile < species->tiles.tiles + (ptrdiff_t)species->tiles.along * species->tiles.across; tile++)
            for (size_t i = 0; i < tile->count; i++)
                last = tile->id[i] / MAX_SPECIES > last ? tile->id[i] / MAX_SPECIES : last;
    }
    return last + 1;
}
