// The sums from which the figures of a bunch follow, in SI.
#pragma once

#include "kernels/particles/seen_particle.h"

// Each position is followed by its momentum.
enum { OF_X, OF_UX, OF_Y, OF_UY, OF_Z, OF_ENERGY, OF_ANGLE_X, OF_ANGLE_Y, MOMENT_COUNT };

// Weighted sums about the mean, which keep their digits for a short bunch far downstream.
typedef struct {
    double weight, charge, count; // the last of macro-particles
    double mean[MOMENT_COUNT];
    double square[MOMENT_COUNT];  // of the deviation
    double product[MOMENT_COUNT]; // of the deviation and the next quantity's
} Moments;

HOST_DEVICE void moments_add(Moments *to, const Moments *from)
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
    to->count += from->count;
}

HOST_DEVICE void moments_take(Moments *moments, const SeenParticle *particle)
{
    Moments alone = {.weight = particle->weight, .charge = particle->charge, .count = 1};
    alone.mean[OF_X] = particle->x;
    alone.mean[OF_UX] = particle->ux;
    alone.mean[OF_Y] = particle->y;
    alone.mean[OF_UY] = particle->uy;
    alone.mean[OF_Z] = particle->z;
    alone.mean[OF_ENERGY] = particle->energy;
    alone.mean[OF_ANGLE_X] = atan2(particle->ux, particle->uz);
    alone.mean[OF_ANGLE_Y] = atan2(particle->uy, particle->uz);
    moments_add(moments, &alone);
}

// Shares a particle's current linearly between two columns, and returns the first. `z` is its distance from
// the lower edge of column 0, in the code's units.
HOST_DEVICE int share_current(const Box *box, const SeenParticle *particle, double z, double share[2])
{
    double place = z / box->dz - 0.5, before = floor(place);
    double current = particle->charge * particle->uz / particle->gamma / (box->dz * UNIT_TIME);
    share[0] = current * (1 - (place - before));
    share[1] = current * (place - before);
    return (int)before;
}

typedef struct {
    Moments moments;
    Box box;
    int nz;
    double *current; // through each of the box's columns
} BunchSums;

// At an open end, a share beyond the box is dropped.
HOST_DEVICE void add_column_current(BunchSums *sums, int column, double current)
{
    column = sums->box.periodic ? wrapped(column, sums->nz) : column;
    if (column >= 0 && column < sums->nz)
        sums->current[column] += current;
}
