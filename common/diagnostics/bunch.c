#include "common/diagnostics/bunch.h"

#include <stdlib.h>

#include "common/base/constants.h"
#include "kernels/memory.h"

enum { PARTS = 16 }; // fixed, so that the threads leave no trace in the sums

// Each position is followed by its momentum.
enum { OF_X, OF_UX, OF_Y, OF_UY, OF_Z, OF_ENERGY, OF_ANGLE_X, OF_ANGLE_Y, MOMENT_COUNT };

// Weighted sums about the mean, which keep their digits for a short bunch far downstream.
typedef struct {
    double weight, charge;
    double mean[MOMENT_COUNT];
    double square[MOMENT_COUNT];  // of the deviation
    double product[MOMENT_COUNT]; // of the deviation and the next quantity's
} Moments;

static void moments_add(Moments *to, const Moments *from)
{
    if (from->weight == 0)
        return;
    double share = from->weight / (to->weight + from->weight), reduced = to->weight * share;
    double gap[MOMENT_COUNT + 1] = {0};
    for (int m = 0; m < MOMENT_COUNT; m++)
        gap[m] = from->mean[m] - to->mean[m];
    for (int m = 0; m < MOMENT_COUNT; m++) {
        to->mean[m] += share * gap[m];
        to->square[m] += from->square[m] + reduced * gap[m] * gap[m];
        to->product[m] += from->product[m] + reduced * gap[m] * gap[m + 1];
    }
    to->weight += from->weight;
    to->charge += from->charge;
}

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

typedef struct {
    Moments moments;
    const Box *box;
    int nz;
    double *current; // through each of the box's columns, in A
} Part;

// Shares it linearly between the two nearest columns. At an open end, the share beyond is dropped.
static void add_current(Part *part, const SeenParticle *particle)
{
    const Box *box = part->box;
    double place = (particle->z / UNIT_LENGTH - box->z_min) / box->dz - 0.5, before = floor(place);
    double current = particle->charge * particle->uz / particle->gamma / (box->dz * UNIT_TIME);
    for (int side = 0; side < 2; side++) {
        int column = box->periodic ? wrapped((int)before + side, part->nz) : (int)before + side;
        if (column >= 0 && column < part->nz)
            part->current[column] += current * (side ? place - before : 1 - (place - before));
    }
}

static void add_particle(const SeenParticle *particle, void *context)
{
    Part *part = context;
    const Moments alone = {
        .weight = particle->weight,
        .charge = particle->charge,
        .mean = {[OF_X] = particle->x,
                 [OF_UX] = particle->ux,
                 [OF_Y] = particle->y,
                 [OF_UY] = particle->uy,
                 [OF_Z] = particle->z,
                 [OF_ENERGY] = particle->energy,
                 [OF_ANGLE_X] = atan2(particle->ux, particle->uz),
                 [OF_ANGLE_Y] = atan2(particle->uy, particle->uz)},
    };
    moments_add(&part->moments, &alone);
    add_current(part, particle);
}

static double peak_current(const Part parts[PARTS])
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
    Part parts[PARTS];
    for (int p = 0; p < PARTS; p++)
        parts[p] = (Part){.box = &box, .nz = nz, .current = allocate((size_t)nz, sizeof(double))};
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
