#include "common/diagnostics/bunch.h"

#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/particles/on_device.h"

enum { PARTS = 16 }; // fixed, so that the threads leave no trace in the sums

static double rms(const Moments *moments, int quantity)
{
    return sqrt(moments->square[quantity] / moments->weight);
}

static double emittance(const Moments *moments, int position)
{
    double area =
        moments->square[position] * moments->square[position + 1] - pow(moments->product[position], 2);
    return sqrt(fmax(area, 0)) / moments->weight;
}

static void add_particle(const SeenParticle *particle, void *context)
{
    BunchSums *sums = context;
    double share[2];
    moments_take(&sums->moments, particle);
    int column = share_current(&sums->box, particle, particle->z / UNIT_LENGTH - sums->box.z_min, share);
    for (int side = 0; side < 2; side++)
        add_column_current(sums, column + side, share[side]);
}

// The parts and their currents, in one block that can pass from rank to rank.
typedef struct {
    BunchSums parts[PARTS];
    double currents[];
} Tally;

static void point_at_currents(Tally *tally)
{
    for (int p = 0; p < PARTS; p++)
        tally->parts[p].current = tally->currents + (ptrdiff_t)p * tally->parts[p].nz;
}

static void add_on_device(const State *state, int species, const Formula *condition, BunchSums *sums)
{
    const SpeciesSettings *settings = &state->deck->species[species];
    Expression *select =
        condition->text ? expression_compile(&state->deck->constants, condition, PARTICLE_VARIABLES) : NULL;
    state->grid.device->particles->add_bunch(sums, &state->species[species].tiles, settings->charge,
                                             settings->mass, select ? select->program : (Program){0});
    expression_free(select);
}

static void add_species(const State *state, int species, const Formula *condition, Tally *tally, size_t size)
{
    Selection selection = state->grid.device ? (Selection){0} : selection_create(state, species, condition);
    comm_take_turn(tally, size);
    point_at_currents(tally);
    if (state->grid.device) {
        add_on_device(state, species, condition, tally->parts);
    } else {
        selection_visit_parts(&selection, add_particle, tally->parts, PARTS, sizeof *tally->parts);
        selection_free(&selection);
    }
    comm_pass_turn(tally, size);
}

static double peak_current(const BunchSums parts[PARTS])
{
    double peak = 0;
    for (int column = 0; column < parts[0].nz; column++) {
        double current = 0;
        for (int p = 0; p < PARTS; p++)
            current += parts[p].current[column];
        peak = fmax(peak, fabs(current));
    }
    return peak;
}

BunchFigures figures_of_moments(const Moments *all)
{
    return (BunchFigures){
        .charge = all->charge,
        .energy = all->weight > 0 ? all->mean[OF_ENERGY] : NAN,
        .energy_spread = rms(all, OF_ENERGY),
        .emittance_x = emittance(all, OF_X),
        .emittance_y = emittance(all, OF_Y),
        .divergence_x = rms(all, OF_ANGLE_X),
        .divergence_y = rms(all, OF_ANGLE_Y),
        .length = rms(all, OF_Z),
        .peak_current = NAN,
        .count = all->count,
    };
}

BunchFigures bunch_figures(const State *state, const ParticleChoice *choice)
{
    const Box box = state_box(state);
    int nz = state->grid.nz;
    size_t size = sizeof(Tally) + PARTS * (size_t)nz * sizeof(double);
    Tally *tally = allocate(1, size);
    BunchSums *parts = tally->parts;
    for (int p = 0; p < PARTS; p++)
        parts[p] = (BunchSums){.box = box, .nz = nz};
    for (int s = 0; s < state->deck->species_count; s++)
        if (species_is_chosen(state->deck, choice->species, s))
            add_species(state, s, &choice->select, tally, size);
    point_at_currents(tally);

    Moments all = {0};
    for (int p = 0; p < PARTS; p++)
        moments_add(&all, &parts[p].moments);
    BunchFigures figures = figures_of_moments(&all);
    figures.peak_current = peak_current(parts);
    free(tally);
    return figures;
}
