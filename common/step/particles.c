#include "common/step/particles.h"

#include <omp.h>

#include "common/step/antenna.h"
#include "common/step/external.h"
#include "common/step/gather_fields.h"
#include "common/step/species_view.h"
#include "common/step/wall_plasma.h"
#include "kernels/deposit/particle_pass.h"
#include "kernels/deposit/substeps.h"
#include "kernels/push/ionize.h"

static Hold hold_of(const State *state, int species)
{
    const Grid *grid = &state->grid;
    double speed = state->species[species].held_speed, pace = 1 - grid->beta * speed;
    return (Hold){time_since_start(state), state->species[species].tiles.first * TILE_COLUMNS, pace,
                  (real)(speed / pace * grid->dt / grid->dz),
                  speed != 0 && !state->deck->species[species].beam ? (real)(1 / pace) : 0};
}

SpeciesView view_to_push(Simulation *sim, int species)
{
    State *state = sim->state;
    External *external = &sim->solver->external[species];
    external->time = clock_time(&state->clock);
    external->first_cell = state_first_cell(state);
    SpeciesView view = species_view(state, species);
    view.external = external->count > 0 ? external : NULL;
    view.hold = hold_of(state, species);
    return view;
}

static void list_views(Simulation *sim, SpeciesView views[MAX_SPECIES])
{
    for (int s = 0; s < sim->state->deck->species_count; s++)
        views[s] = view_to_push(sim, s);
}

static void ionize_all(Simulation *sim, const SpeciesView *views)
{
    State *state = sim->state;
    Solver *solver = sim->solver;
    FieldArray fields[MOST_GATHERED];
    ionizing_fields(sim, fields);
    for (int s = 0; s < state->deck->species_count; s++) {
        const SpeciesSettings *ions = &state->deck->species[s];
        solver->ionization[s].step = state->clock.step;
        if (ions->ionize_into)
            ionize(&solver->particles, fields, &views[s], &solver->ionization[s],
                   &state->species[ions->electrons].tiles);
    }
}

// Returns the arrays to gather from, or NULL if there is no particle.
static const FieldArray *prepare_push(Simulation *sim, SpeciesView views[MAX_SPECIES])
{
    list_views(sim, views);
    if (global_particle_count(sim->state) == 0)
        return NULL;
    const FieldArray *fields = prepare_gather_fields(sim);
    if (deck_ionizes(sim->state->deck))
        ionize_all(sim, views);
    return fields;
}

static void start_currents(Simulation *sim, Target targets[TARGET_COUNT])
{
    State *state = sim->state;
    for (int c = 0; c < RAW_CURRENT_COUNT; c++)
        targets[c] = (Target){state_field(state, Q_RAW_JR + c), c == J_R || c == J_T};
    targets[CHI_TARGET] = (Target){state_field(state, Q_SUSCEPTIBILITY), false};
    targets[FLUX_TARGET] = (Target){state_field(state, Q_JZ_FLUX), false};
    for (int t = 0; t < TARGET_COUNT && sim->solver->has_currents; t++)
        if (targets[t].array)
            field_zero(targets[t].array);
}

static void require_finite_externals(Simulation *sim)
{
    for (int s = 0; s < sim->state->deck->species_count; s++)
        external_require_finite(sim->state->deck, s, &sim->solver->external[s]);
}

static void push_all(Simulation *sim, const FieldArray *fields, const SpeciesView *views)
{
    const State *state = sim->state;
    SpeciesView whole[MAX_SPECIES];
    int count = 0;
    for (int s = 0; s < state->deck->species_count; s++) {
        int substeps = state->species[s].substeps;
        for (int n = 0; n < substeps; n++)
            push_substep(&sim->solver->particles, fields, &views[s], n, substeps);
        if (substeps == 0)
            whole[count++] = views[s];
    }
    if (count > 0)
        push_species(&sim->solver->particles, fields, whole, count);
}

void push_particles(Simulation *sim)
{
    State *state = sim->state;
    SpeciesView views[MAX_SPECIES];
    const FieldArray *fields = prepare_push(sim, views);
    for (int s = 0; s < state->deck->species_count; s++)
        tiles_set_attributes(&state->species[s].tiles, species_attributes(state->deck, s));
    if (fields)
        push_all(sim, fields, views);
    require_finite_externals(sim);
    sample_moves(sim);
}

void deposit_currents(Simulation *sim)
{
    State *state = sim->state;
    Solver *solver = sim->solver;
    SpeciesView views[MAX_SPECIES];
    Target targets[TARGET_COUNT];
    list_views(sim, views);
    start_currents(sim, targets);
    if (global_particle_count(state) > 0)
        deposit_species(&solver->particles, DEPOSIT_CURRENT, views, state->deck->species_count,
                        &solver->buffers, targets);
    deposit_wall_plasma(sim);
    deposit_antennas(sim);
}

double push_and_deposit(Simulation *sim)
{
    Solver *solver = sim->solver;
    SpeciesView views[MAX_SPECIES];
    Target targets[TARGET_COUNT];
    double start = omp_get_wtime();
    const FieldArray *fields = prepare_push(sim, views);
    double seconds = omp_get_wtime() - start;
    start_currents(sim, targets);
    if (fields)
        seconds += push_and_deposit_species(&solver->particles, fields, views,
                                            sim->state->deck->species_count, &solver->buffers, targets);
    require_finite_externals(sim);
    deposit_wall_plasma(sim);
    deposit_antennas(sim);
    return seconds;
}
