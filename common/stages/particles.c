#include "common/stages/particles.h"

#include <omp.h>

#include "common/solver/external.h"
#include "common/solver/solver.h"
#include "common/solver/wall_plasma.h"
#include "common/stages/clouds.h"
#include "common/stages/gathered.h"
#include "kernels/deposit/particle_pass.h"
#include "kernels/push/ionize.h"

static void list_clouds(State *state, Cloud clouds[MAX_SPECIES])
{
    for (int s = 0; s < state->deck->species_count; s++) {
        External *external = &state_solver(state)->external[s];
        external->time = state_time(state);
        external->first_cell = state_first_cell(state);
        clouds[s] = species_cloud(state, s);
        clouds[s].external = external->count > 0 ? external : NULL;
    }
}

static void ionize_all(State *state, const Cloud *clouds)
{
    Solver *solver = state_solver(state);
    Planes fields[MOST_GATHERED];
    ionizing_planes(state, fields);
    for (int s = 0; s < state->deck->species_count; s++) {
        const SpeciesSettings *ions = &state->deck->species[s];
        solver->ionization[s].step = state->step;
        if (ions->ionize_into)
            ionize(&solver->particles, fields, &clouds[s], &solver->ionization[s],
                   &state->species[ions->electrons].tiles);
    }
}

// Returns the planes to gather from, or NULL if there is no particle.
static const Planes *prepare_push(State *state, Cloud clouds[MAX_SPECIES])
{
    list_clouds(state, clouds);
    if (state_particle_count(state) == 0)
        return NULL;
    const Planes *fields = gathered_planes(state);
    if (deck_ionizes(state->deck))
        ionize_all(state, clouds);
    return fields;
}

static void start_currents(State *state, Target targets[TARGET_COUNT])
{
    for (int c = 0; c < RAW_CURRENT_COUNT; c++)
        targets[c] = (Target){&state->raw_current[c], c == J_R || c == J_T};
    targets[CHI_TARGET] = (Target){deck_envelope(state->deck) ? &state->susceptibility : NULL, false};
    targets[FLUX_TARGET] = (Target){&state->jz_flux, false};
    for (int t = 0; t < TARGET_COUNT && state->deck->species_count; t++)
        if (targets[t].planes)
            planes_zero(targets[t].planes);
}

static void require_finite_externals(State *state)
{
    for (int s = 0; s < state->deck->species_count; s++)
        external_require_finite(state->deck, s, &state_solver(state)->external[s]);
}

void push_particles(State *state)
{
    Cloud clouds[MAX_SPECIES];
    const Planes *fields = prepare_push(state, clouds);
    for (int s = 0; s < state->deck->species_count; s++)
        tiles_set_attributes(&state->species[s].tiles, moved_attributes(state->deck));
    if (fields)
        push_clouds(&state_solver(state)->particles, fields, clouds, state->deck->species_count);
    require_finite_externals(state);
}

void deposit_currents(State *state)
{
    Solver *solver = state_solver(state);
    Cloud clouds[MAX_SPECIES];
    Target targets[TARGET_COUNT];
    list_clouds(state, clouds);
    start_currents(state, targets);
    if (state_particle_count(state) > 0)
        deposit_clouds(&solver->particles, DEPOSIT_CURRENT, clouds, state->deck->species_count,
                       &solver->patches, targets);
    deposit_wall_plasma(state);
}

double push_and_deposit(State *state)
{
    Solver *solver = state_solver(state);
    Cloud clouds[MAX_SPECIES];
    Target targets[TARGET_COUNT];
    double start = omp_get_wtime();
    const Planes *fields = prepare_push(state, clouds);
    double seconds = omp_get_wtime() - start;
    start_currents(state, targets);
    if (fields)
        seconds += push_and_deposit_clouds(&solver->particles, fields, clouds, state->deck->species_count,
                                           &solver->patches, targets);
    require_finite_externals(state);
    deposit_wall_plasma(state);
    return seconds;
}
