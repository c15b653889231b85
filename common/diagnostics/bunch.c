#include "common/diagnostics/bunch.h"

#include <stdlib.h>

#include "kernels/device.h"
#include "kernels/memory.h"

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

static void add_on_device(const State *state, const ParticleChoice *choice, BunchSums *sums)
{
    const Deck *deck = state->deck;
    Expression *select =
        choice->select.text ? expression_compile(deck, &choice->select, PARTICLE_VARIABLES) : NULL;
    for (int s = 0; s < deck->species_count; s++)
        if (species_is_chosen(deck, choice->species, s))
            state->grid.device->add_bunch(sums, &state->species[s].tiles, deck->species[s].charge,
                                          deck->species[s].mass,
                                          select ? expression_program(select) : (Program){0});
    expression_free(select);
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

BunchFigures bunch_figures(const State *state, const ParticleChoice *choice)
{
    const Box box = state_box(state);
    int nz = state->grid.nz;
    BunchSums parts[PARTS];
    for (int p = 0; p < PARTS; p++)
        parts[p] = (BunchSums){.box = box, .nz = nz, .current = allocate((size_t)nz, sizeof(double))};
    if (state->grid.device)
        add_on_device(state, choice, parts);
    else
        particles_visit_parts(state, choice, add_particle, parts, PARTS, sizeof *parts);

    Moments all = {0};
    for (int p = 0; p < PARTS; p++)
        moments_add(&all, &parts[p].moments);
    BunchFigures figures = {
        .charge = all.charge,
        .energy = all.weight > 0 ? all.mean[OF_ENERGY] : NAN,
        .energy_spread = rms(&all, OF_ENERGY),
        .emittance_x = emittance(&all, OF_X),
        .emittance_y = emittance(&all, OF_Y),
        .divergence_x = rms(&all, OF_ANGLE_X),
        .divergence_y = rms(&all, OF_ANGLE_Y),
        .length = rms(&all, OF_Z),
        .peak_current = peak_current(parts),
    };
    for (int p = 0; p < PARTS; p++)
        free(parts[p].current);
    return figures;
}
