#include "common/init/beam.h"

#include <math.h>

#include "common/base/fail.h"
#include "common/formula/expression.h"
#include "common/init/gaussian_beam.h"
#include "common/init/self_field.h"
#include "common/step/species_view.h"
#include "kernels/comm/comm.h"
#include "kernels/particles/seen_particle.h"

// Of a beam's charge.
static const double MOST_OUTSIDE = 1e-3;

typedef struct {
    State *state;
    int species;
    const BeamSettings *beam;
    Expression *select;      // or NULL
    double weight, weight_z; // of all that are selected, and the sum of that times z
    double scale, shift;     // of their weights, and of z in metres
    double loaded, forward;  // the weight in the box, and the sum of that times the speed along z
    bool warned;             // that the selection is not finite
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

static void weigh(const BeamParticle *particle, int64_t index, void *context)
{
    (void)index;
    Bunch *bunch = context;
    if (is_selected(bunch, particle)) {
        bunch->weight += particle->weight;
        bunch->weight_z += particle->weight * particle->position[2];
    }
}

static void place(const BeamParticle *given, int64_t index, void *context)
{
    Bunch *bunch = context;
    const Grid *grid = &bunch->state->grid;
    double x = (given->position[0] + bunch->beam->x) / UNIT_LENGTH,
           y = (given->position[1] + bunch->beam->y) / UNIT_LENGTH;
    double cell = ((given->position[2] + bunch->shift) / UNIT_LENGTH -
                   grid_z_origin(grid, &bunch->state->clock)) /
                  grid->dz,
           r = hypot(x, y);
    cell = grid->periodic ? modulo(cell, grid->nz) : cell;
    Particle particle = {
        .attribute[P_WEIGHT] = (real)(given->weight * bunch->scale / UNIT_WEIGHT),
        .id = particle_id(bunch->species, bunch->state->species[bunch->species].first_id + (uint64_t)index)};
    if (!is_selected(bunch, given) ||
        !(cell >= 0 && cell < grid->nz && r < grid->tile_edge[grid->tile_rows]) ||
        particle.attribute[P_WEIGHT] == 0)
        return;
    int along = (int)(cell / TILE_COLUMNS),
        across = smaller((int)(grid_row_at(grid, r) / TILE_ROWS), grid->tile_rows - 1);
    particle_set_coordinate(&particle, P_X, x);
    particle_set_coordinate(&particle, P_Y, y);
    particle_set_coordinate(&particle, P_Z, cell - along * TILE_COLUMNS);
    for (int d = 0; d < 3; d++)
        particle.attribute[P_UX + d] = (real)given->u[d];
    const Tiles *tiles = &bunch->state->species[bunch->species].tiles;
    along -= (int)tiles->first;
    if (strips_hold(state_strips(bunch->state, comm_rank()), tiles, along))
        tile_append(tiles_at(tiles, along, across), &particle);
    bunch->loaded += given->weight;
    bunch->forward +=
        given->weight * given->u[2] / (1 + gamma_minus_one(given->u[0], given->u[1], given->u[2]));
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
    (bunch.beam->file.path ? load_file : load_gaussian)(&bunch);
    warn_of_losses(&bunch);
    if (bunch.loaded == 0)
        return;
    SpeciesView view = species_view(state, species);
    if (bunch.beam->self_field) {
        FieldArray density = grid_field(&state->grid, state->grid.slots);
        deposit_charge(sim, view, &density);
        add_self_field(sim, &density, bunch.forward / bunch.loaded, bunch.beam->section);
        field_free(&density);
    } else {
        view.charge *= -1;
        deposit_charge(sim, view, state_field(state, Q_BACKGROUND));
    }
}
