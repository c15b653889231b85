#include "common/init/beam.h"

#include <math.h>

#include "common/base/fail.h"
#include "common/deck/frame.h"
#include "common/formula/expression.h"
#include "common/init/boost_limits.h"
#include "common/init/gaussian_beam.h"
#include "common/init/self_field.h"
#include "common/step/species_view.h"
#include "kernels/particles/seen_particle.h"

// Of a beam's charge.
static const double MOST_OUTSIDE = 1e-3;

typedef struct {
    State *state; // NULL if it is only weighed
    int species;
    const BeamSettings *beam;
    Expression *select;         // or NULL
    double weight, weight_z;    // of all that are selected, and the sum of that times z
    double speed, gamma;        // those sums for the speed along z and for gamma
    double place[3], square[3]; // and for the position, and its square
    double scale, shift;        // of their weights, and of z in metres
    double loaded, forward;     // the weight in the box, and the sum of that times the speed along z
    bool warned;                // that the selection is not finite
} Bunch;

static bool is_selected(Bunch *bunch, const BeamParticle *particle)
{
    if (!bunch->select)
        return true;
    double variables[VARIABLE_COUNT], at[3];
    for (int d = 0; d < 3; d++)
        at[d] = particle->position[d] / UNIT_LENGTH;
    set_position_variables(variables, at[0], at[1], at[2], hypot(at[0], at[1]), atan2(at[1], at[0]));
    set_momentum_variables(variables, particle->u[0], particle->u[1], particle->u[2],
                           particle->weight / UNIT_WEIGHT);
    bool defined = true, selected = expression_selects(bunch->select, variables, &defined);
    if (!defined && !bunch->warned) {
        warn_of_undefined_selection(&bunch->beam->select, variables);
        bunch->warned = true;
    }
    return selected;
}

static double beam_particle_gamma(const BeamParticle *particle)
{
    return 1 + gamma_minus_one(particle->u[0], particle->u[1], particle->u[2]);
}

static double beam_particle_speed(const BeamParticle *particle)
{
    return particle->u[2] / beam_particle_gamma(particle);
}

static void weigh(const BeamParticle *particle, int64_t index, void *context)
{
    (void)index;
    Bunch *bunch = context;
    if (is_selected(bunch, particle)) {
        bunch->weight += particle->weight;
        bunch->weight_z += particle->weight * particle->position[2];
        bunch->speed += particle->weight * beam_particle_speed(particle);
        for (int d = 0; d < 3; d++) {
            double at = particle->position[d] / UNIT_LENGTH;
            bunch->place[d] += particle->weight * at;
            bunch->square[d] += particle->weight * at * at;
        }
        bunch->gamma += particle->weight * beam_particle_gamma(particle);
    }
}

// A boosted frame begins before the run's start: see Hold.
double starting_cell(const State *state, int species, double z)
{
    const Grid *grid = &state->grid;
    double speed = state->species[species].held_speed;
    z = (z + speed * (clock_time(&state->clock) - run_start(state->deck))) / (1 - grid->beta * speed);
    double cell = (z - grid_z_origin(grid, &state->clock)) / grid->dz;
    return grid->periodic ? modulo(cell, grid->nz) : cell;
}

// A beam that joins at a hand-over has the place in the window that the deck gives it at t = 0.
static double window_travel(const State *state)
{
    return deck_is_boosted(state->deck) ? start_travel(state->deck)
                                        : state->grid.window * clock_time(&state->clock);
}

static void place(const BeamParticle *given, int64_t index, void *context)
{
    Bunch *bunch = context;
    State *state = bunch->state;
    double z = (given->position[2] + bunch->shift) / UNIT_LENGTH,
           lab_cells = (z - state->deck->grid.z_min / UNIT_LENGTH) / lab_cell(state->deck);
    Particle particle = {
        .attribute[P_WEIGHT] = (real)(given->weight * bunch->scale / UNIT_WEIGHT),
        .id = particle_id(bunch->species, state->species[bunch->species].first_id + (uint64_t)index)};
    particle_set_coordinate(&particle, P_X, (given->position[0] + bunch->beam->x) / UNIT_LENGTH);
    particle_set_coordinate(&particle, P_Y, (given->position[1] + bunch->beam->y) / UNIT_LENGTH);
    for (int d = 0; d < 3; d++)
        particle.attribute[P_UX + d] = (real)given->u[d];
    bool in_box = state->grid.periodic || (lab_cells >= 0 && lab_cells < state->grid.nz);
    if (!is_selected(bunch, given) || !in_box || particle.attribute[P_WEIGHT] == 0 ||
        !state_place_particle(state, bunch->species, particle,
                              starting_cell(state, bunch->species, z + window_travel(state))))
        return;
    bunch->loaded += given->weight;
    bunch->forward += given->weight * beam_particle_speed(given);
}

static void load_gaussian(Bunch *bunch)
{
    for (int64_t index = 0; index < bunch->beam->count; index++) {
        BeamParticle particle =
            gaussian_beam_particle(bunch->beam, bunch->state->deck->run.seed, bunch->species, index);
        weigh(&particle, index, bunch);
        place(&particle, index, bunch);
    }
}

static void load_file(Bunch *bunch)
{
    const BeamSettings *beam = bunch->beam;
    const BeamFile file = beam_file_of(beam);
    if (beam->select.text)
        bunch->select = expression_compile(&bunch->state->deck->constants, &beam->select, PARTICLE_VARIABLES);
    beam_file_visit(&file, weigh, bunch);
    if (!isnan(beam->charge))
        bunch->scale = beam->charge / ELEMENTARY_CHARGE / bunch->weight;
    if (!isnan(beam->z))
        bunch->shift = beam->z - bunch->weight_z / bunch->weight;
    beam_file_visit(&file, place, bunch);
    expression_free(bunch->select);
}

BeamMeans beam_means(const Deck *deck, int species)
{
    enum { MOST_SAMPLES = 4096 };
    const BeamSettings *beam = deck->species[species].beam;
    Bunch bunch = {.beam = beam, .warned = true};
    if (beam->file.path) {
        const BeamFile file = beam_file_of(beam);
        if (beam->select.text)
            bunch.select = expression_compile(&deck->constants, &beam->select, PARTICLE_VARIABLES);
        beam_file_visit(&file, weigh, &bunch);
        expression_free(bunch.select);
    }
    for (int64_t index = 0; !beam->file.path && index < beam->count && index < MOST_SAMPLES; index++) {
        BeamParticle particle = gaussian_beam_particle(beam, deck->run.seed, species, index);
        particle.weight = 1;
        weigh(&particle, index, &bunch);
    }
    if (!(bunch.weight > 0))
        return (BeamMeans){1, INFINITY, 0, 0};
    double width[3], count = isnan(beam->charge) ? bunch.weight : beam->charge / ELEMENTARY_CHARGE;
    for (int d = 0; d < 3; d++)
        width[d] =
            sqrt(2 * M_PI * fmax(0, bunch.square[d] / bunch.weight - pow(bunch.place[d] / bunch.weight, 2)));
    double per_length = count / UNIT_WEIGHT / fmax(width[2], lab_cell(deck));
    return (BeamMeans){bunch.speed / bunch.weight, bunch.gamma / bunch.weight,
                       per_length / (width[0] * width[1]), per_length};
}

static void warn_of_losses(const Bunch *bunch)
{
    const Deck *deck = bunch->state->deck;
    const BeamSettings *beam = bunch->beam;
    if (!(bunch->weight * bunch->scale > 0))
        warning("%s: [%s] has no charge or no particle, and stays empty", deck->name, beam->section);
    else if (bunch->loaded < (1 - MOST_OUTSIDE) * bunch->weight)
        warning("%s: [%s] has %.3g%% of its charge outside the box, which is dropped%s. Its centre is at z = "
                "%.6g um",
                deck->name, beam->section, 100 * (1 - bunch->loaded / bunch->weight),
                bunch->loaded > 0 ? "" : ": it stays empty",
                (bunch->weight_z / bunch->weight + bunch->shift) / UNIT_LENGTH);
}

void add_beam(Simulation *sim, int species)
{
    State *state = sim->state;
    Bunch bunch = {state, species, state->deck->species[species].beam, .scale = 1};
    bool boosted = deck_is_boosted(state->deck);
    if (boosted) {
        const BeamMeans means = beam_means(state->deck, species);
        state->species[species].held_speed = means.speed;
        state->species[species].substeps = beam_substeps(state->deck, species, means.gamma);
    }
    (bunch.beam->file.path ? load_file : load_gaussian)(&bunch);
    warn_of_losses(&bunch);
    if (bunch.loaded == 0)
        return;
    SpeciesView view = species_view(state, species);
    if (bunch.beam->self_field || boosted) {
        FieldArray density = grid_field(&state->grid, state->grid.slots);
        deposit_charge(sim, view, &density);
        add_self_field(sim, &density,
                       boosted ? state->species[species].held_speed : bunch.forward / bunch.loaded,
                       bunch.beam->section);
        field_free(&density);
    } else {
        view.charge *= -1;
        deposit_charge(sim, view, state_field(state, Q_BACKGROUND));
    }
}
