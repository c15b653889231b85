#include "common/step/injector.h"

#include <math.h>
#include <stdlib.h>

#include "common/deck/frame.h"
#include "common/step/plasma_formulas.h"
#include "common/step/rings.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/particles/box.h"

struct PlasmaInjector {
    const SpeciesSettings *settings;
    Lattice lattice;
    PlasmaFormulas formulas;
    size_t line_count;
    double *speeds;  // [line], over c
    bool sheared;    // they differ
    Intake *intakes; // [line], of the last plan
};

static Lattice lattice_create(const State *state, const ParticleGrid *particles, int species)
{
    const Deck *deck = state->deck;
    const Grid *grid = &state->grid;
    const SpeciesSettings *settings = &deck->species[species];
    Lattice lattice = {.seed = deck->run.seed,
                       .species = species,
                       .first_id = state->species[species].first_id,
                       .ids_per_site = 1 + atomic_number(settings->particle),
                       .ppc_z = settings->slices,
                       .ppc_r = settings->ppc_r,
                       .ppc_theta = settings->ppc_theta,
                       .rings = plasma_rings(grid, particles, settings->ppc_r),
                       .z_origin = grid_z_origin(grid, &state->clock),
                       .dz = grid->dz,
                       .density = settings->density / UNIT_DENSITY,
                       .thermal_spread =
                           sqrt(settings->temperature / (settings->mass * ELECTRON_REST_ENERGY)),
                       .charge_state = settings->charge_state,
                       .beta = grid->beta};
    double margin = 0.5 * grid->z_layer * lab_cell(deck);
    lattice.z_first = deck->grid.z_min / UNIT_LENGTH + start_travel(deck) - margin;
    lattice.z_last =
        deck->grid.z_max / UNIT_LENGTH + margin + deck->grid.window * (double)deck->run.steps * grid->dt;
    while (lattice.ring_count < grid->nr * settings->ppc_r &&
           lattice.rings[lattice.ring_count].r * UNIT_LENGTH < settings->r_max)
        lattice.ring_count++;
    return lattice;
}

static void find_speeds(PlasmaInjector *injector, const Grid *grid)
{
    const double rounding = 1e-14;
    Lattice *lattice = &injector->lattice;
    lattice->turns_alike = !grid->periodic && plasma_speed_varies_round(&injector->formulas);
    for (int ring = 0; ring < lattice->ring_count && !grid->periodic; ring++)
        for (Site site = {.ring = ring}; site.place < lattice->ppc_theta; site.place++) {
            double *speed = &injector->speeds[site_line(lattice, injector->line_count, site)];
            *speed = lattice_speed(&injector->formulas, lattice->rings[ring].r,
                                   site_angle(lattice, site, ring_turn(lattice, site)));
            injector->sheared |= fabs(*speed - injector->speeds[0]) > rounding;
        }
}

PlasmaInjector *injector_create(const State *state, const ParticleGrid *particles, int species)
{
    const Deck *deck = state->deck;
    const Grid *grid = &state->grid;
    const SpeciesSettings *settings = &deck->species[species];
    PlasmaInjector *injector = allocate(1, sizeof(PlasmaInjector));
    *injector = (PlasmaInjector){.settings = settings,
                                 .lattice = lattice_create(state, particles, species),
                                 .formulas = plasma_formulas_compile(deck, settings),
                                 .line_count = lattice_lines(grid, settings)};
    injector->speeds = allocate(injector->line_count, sizeof *injector->speeds);
    injector->intakes = allocate(injector->line_count, sizeof *injector->intakes);
    find_speeds(injector, grid);
    return injector;
}

void injector_free(PlasmaInjector *injector)
{
    if (!injector)
        return;
    plasma_formulas_free(&injector->formulas);
    free(injector->lattice.rings);
    free(injector->speeds);
    free(injector->intakes);
    free(injector);
}

const Lattice *injector_lattice(const PlasmaInjector *injector)
{
    return &injector->lattice;
}

bool injector_drifts(const PlasmaInjector *injector)
{
    return injector->sheared || injector->speeds[0] != 0;
}

bool injector_reaches_wall(const PlasmaInjector *injector)
{
    const Lattice *lattice = &injector->lattice;
    return lattice->density > 0 && (size_t)lattice->ring_count * lattice->ppc_theta == injector->line_count;
}

double outermost_susceptibility(const PlasmaInjector *injector, const State *state, int64_t cell)
{
    const Lattice *lattice = &injector->lattice;
    const SpeciesSettings *settings = injector->settings;
    const Species *species = &state->species[lattice->species];
    double charge = atomic_number(settings->particle) ? settings->charge_state : settings->charge, sum = 0;
    int places = plasma_varies_round(&injector->formulas) ? lattice->ppc_theta : 1;
    for (Site site = {.ring = lattice->ring_count - 1}; site.place < places; site.place++) {
        double drift = species->lines[site_line(lattice, species->line_count, site)].drift;
        double stack[injector->formulas.recipe.depth];
        PlasmaSample sample;
        if (lattice_sample(lattice, &injector->formulas.recipe, lattice->rings[site.ring].r,
                           site_angle(lattice, site, 0.5),
                           lattice->z_origin + ((double)cell + 0.5 - drift) * lattice->dz, stack, &sample))
            sum += sample.profile / hypot(hypot(1, sample.u[0]), hypot(sample.u[1], sample.u[2]));
    }
    return charge * charge / settings->mass * lattice->density * sum / places;
}

void drift_lattice(const PlasmaInjector *injector, State *state)
{
    Species *species = &state->species[injector->lattice.species];
    if (injector->sheared && species->line_count == 1)
        species_set_line_count(species, injector->line_count);
    for (size_t n = 0; n < species->line_count; n++)
        species->lines[n].drift += injector->speeds[n] * state->deck->solver.cfl;
}

static bool sample_site(const PlasmaInjector *injector, Site site, PlasmaSample *sample)
{
    double stack[injector->formulas.recipe.depth];
    return site_sample(&injector->lattice, &injector->formulas.recipe, site,
                       ring_turn(&injector->lattice, site), stack, sample);
}

// The slices of a line that are new to this rank's part of the region. From now on they count as loaded.
static Intake claim_slices(const PlasmaInjector *injector, LatticeLine *line, Region region, Strips own)
{
    int ppc_z = injector->lattice.ppc_z;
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
static double energy_to_come(const PlasmaInjector *injector, const State *state)
{
    const Lattice *lattice = &injector->lattice;
    if (lattice->density == 0 || (lattice->thermal_spread == 0 && !plasma_drifts(injector->settings)))
        return 0;
    const Species *species = &state->species[lattice->species];
    const Region region = state_region(state);
    const Strips all = {state_first_tile(state), state_first_tile(state) + species->tiles.along};
    double energy = 0, thermal = sqrt(3) * lattice->thermal_spread;
    for (int ring = 0; ring < lattice->ring_count; ring++) {
        Site site = {.ring = ring, .place = wrapped(state->clock.step + ring, lattice->ppc_theta)};
        LatticeLine line = species->lines[site_line(lattice, species->line_count, site)];
        const Intake intake = claim_slices(injector, &line, region, all);
        for (int end = 0; end < 2; end++)
            for (site.slice = intake.fresh[end].begin; site.slice < intake.fresh[end].end; site.slice++) {
                PlasmaSample sample;
                if (sample_site(injector, site, &sample))
                    energy += lattice->rings[ring].volume * sample.profile *
                              gamma_minus_one(hypot(sample.u[0], sample.u[1]), sample.u[2], thermal);
            }
    }
    return 2 * energy * injector->settings->mass * lattice->density / lattice->ppc_z;
}

Loading plan_loading(PlasmaInjector *injector, State *state)
{
    Species *species = &state->species[injector->lattice.species];
    Loading loading = {injector->lattice, injector->intakes, species->line_count,
                       .recipe = injector->formulas.recipe};
    const Region region = state_region(state);
    const Strips own = state_strips(state, comm_rank());
    if (isfinite(state->watch.energy_allowed))
        state->watch.energy_allowed += energy_to_come(injector, state);
    for (size_t n = 0; n < species->line_count; n++) {
        const Intake intake = injector->intakes[n] = claim_slices(injector, &species->lines[n], region, own);
        int64_t count = slice_count(intake.fresh[0]) + slice_count(intake.fresh[1]);
        if (count > loading.most_slices && injector->settings->density > 0)
            loading.most_slices = count;
    }
    return loading;
}

void require_loaded(const PlasmaInjector *injector, Refusal refusal)
{
    if (!refusal.refused)
        return;
    PlasmaSample sample;
    sample_site(injector, refusal.site, &sample);
    plasma_sample_fail(injector->settings, &sample);
}
