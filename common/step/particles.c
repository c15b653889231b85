#include "common/step/particles.h"

#include <omp.h>

#include "common/step/external.h"
#include "common/step/gather_fields.h"
#include "common/step/solver.h"
#include "common/step/species_view.h"
#include "common/step/wall_plasma.h"
#include "kernels/deposit/particle_pass.h"
#include "kernels/push/ionize.h"

static void list_views(State *state, SpeciesView views[MAX_SPECIES])
{
    for (int s = 0; s < state->deck->species_count; s++) {
        External *external = &state_solver(state)->external[s];
        external->time = state_time(state);
        external->first_cell = state_first_cell(state);
        views[s] = species_view(state, s);
        views[s].external = external->count > 0 ? external : NULL;
    }
}

static void ionize_all(State *state, const SpeciesView *views)
{
    Solver *solver = state_solver(state);
    FieldArray fields[MOST_GATHERED];
    ionizing_fields(state, fields);
    for (int s = 0; s < state->deck->species_count; s++) {
        const SpeciesSettings *ions = &state->deck->species[s];
        solver->ionization[s].step = state->step;
        if (ions->ionize_into)
            ionize(&solver->particles, fields, &views[s], &solver->ionization[s],
                   &state->species[ions->electrons].tiles);
    }
}

// Returns the arrays to gather from, or NULL if there is no particle.
static const FieldArray *prepare_push(State *state, SpeciesView views[MAX_SPECIES])
{
    list_views(state, views);
    if (global_particle_count(state) == 0)
        return NULL;
    const FieldArray *fields = prepare_gather_fields(state);
    if (deck_ionizes(state->deck))
        ionize_all(state, views);
    return fields;
}

static void start_currents(State *state, Target targets[TARGET_COUNT])
{
    for (int c = 0; c < RAW_CURRENT_COUNT; c++)
        targets[c] = (Target){&state->raw_current[c], c == J_R || c == J_T};
    targets[CHI_TARGET] = (Target){deck_envelope(state->deck) ? &state->susceptibility : NULL, false};
    targets[FLUX_TARGET] = (Target){&state->jz_flux, false};
    for (int t = 0; t < TARGET_COUNT && state->deck->species_count; t++)
        if (targets[t].array)
            field_zero(targets[t].array);
}

static void require_finite_externals(State *state)
{
    for (int s = 0; s < state->deck->species_count; s++)
        external_require_finite(state->deck, s, &state_solver(state)->external[s]);
}

void push_particles(State *state)
{
    SpeciesView views[MAX_SPECIES];
    const FieldArray *fields = prepare_push(state, views);
    for (int s = 0; s < state->deck->species_count; s++)
        tiles_set_attributes(&state->species[s].tiles, species_attributes(state->deck, s));
    if (fields)
        push_species(&state_solver(state)->particles, fields, views, state->deck->species_count);
    require_finite_externals(state);
}

void deposit_currents(State *state)
{
    Solver *solver = state_solver(state);
    SpeciesView views[MAX_SPECIES];
    Target targets[TARGET_COUNT];
    list_views(state, views);
    start_currents(state, targets);
    if (global_particle_count(state) > 0)
        deposit_species(&solver->particles, DEPOSIT_CURRENT, views, state->deck->species_count,
                        &solver->buffers, targets);
    deposit_wall_plasma(state);
}

double push_and_deposit(State *state)
{
    Solver *solver = state_solver(state);
    SpeciesView views[MAX_SPECIES];
    Target targets[TARGET_COUNT];
    double start = omp_get_wtime();
    const FieldArray *fields = prepare_push(state, views);
    double seconds = omp_get_wtime() - start;
    start_currents(state, targets);
    if (fields)
        seconds += push_and_deposit_species(&solver->particles, fields, views, state->deck->species_count,
                                            &solver->buffers, targets);
    require_finite_externals(state);
    deposit_wall_plasma(state);
    return seconds;
}
