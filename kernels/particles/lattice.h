// The lattice on which a species is loaded: slices along z, rings in each slice, and places round each ring.
//
// A particle depends only on the deck and on its place in the lattice, not on when or where it is loaded.
//
// A line is the sites of one ring and place in all slices. It drifts along z with its own plasma, which then
// enters the box at its true density, also in a sheared flow.
#pragma once

#include "kernels/base/constants.h"
#include "kernels/base/program.h"
#include "kernels/base/random.h"
#include "kernels/particles/density_table.h"
#include "kernels/particles/tiles.h"

typedef struct {
    double r;
    double volume; // that the ring stands for, over one cell along z
} PlasmaRing;

typedef struct {
    uint64_t seed, first_id;
    int species;
    int ids_per_site; // an ion's is followed by one for each of its electrons
    int ppc_z, ppc_r, ppc_theta;
    int ring_count; // inside the species' radius
    PlasmaRing *rings;
    double z_origin, dz;
    double density, thermal_spread;
    int charge_state;
    bool turns_alike; // a ring has the same turn in every slice, so that a line has one speed
    // A boosted box reaches past the places that the laboratory's run loads.
    double beta, z_first, z_last;
} Lattice;

typedef struct {
    int64_t begin, end;
} Slices;

typedef struct {
    int64_t slice;
    int ring, place;
} Site;

typedef struct {
    double drift; // in cells
    Slices loaded;
} LatticeLine;

// What a line gains in a step: its new slices behind and ahead of the others.
typedef struct {
    double drift;
    Slices fresh[2];
} Intake;

// A species' profile and drift.
typedef struct {
    Program profile, u[3];
    DensityTable table;
    int depth; // of the stack that they need
} PlasmaRecipe;

// Those at a point.
typedef struct {
    double x, y, z;
    double profile, u[3];
} PlasmaSample;

HOST_DEVICE bool is_density(double profile)
{
    return isfinite(profile) && profile >= 0;
}

// Far beyond any accelerator, and its square still cannot overflow.
HOST_DEVICE bool is_momentum(double u)
{
    return fabs(u) <= 1e12;
}

// False if the profile is negative, or a value is not finite or too large where there is plasma.
HOST_DEVICE bool plasma_sample(const PlasmaRecipe *recipe, double r, double theta, double z, double *stack,
                               PlasmaSample *sample)
{
    double at[VARIABLE_COUNT] = {0};
    *sample = (PlasmaSample){.x = r * cos(theta), .y = r * sin(theta), .z = z};
    set_position_variables(at, sample->x, sample->y, z, r, theta);
    sample->profile = program_evaluate(&recipe->profile, at, stack) *
                      density_table_at(&recipe->table, at[VAR_Z], at[VAR_R]);
    bool good = is_density(sample->profile);
    for (int d = 0; d < 3 && good && sample->profile > 0; d++) {
        sample->u[d] = program_evaluate(&recipe->u[d], at, stack);
        good = is_momentum(sample->u[d]);
    }
    return good;
}

// In cells from the box's lower edge at step 0, before the lattice's drift.
HOST_DEVICE double slice_cell(const Lattice *lattice, int64_t slice)
{
    return ((double)slice + 0.5) / lattice->ppc_z;
}

HOST_DEVICE double slice_z(const Lattice *lattice, int64_t slice)
{
    return lattice->z_origin + slice_cell(lattice, slice) * lattice->dz;
}

// Those of a line that lie in the cells from `begin` to `end`.
HOST_DEVICE Slices slices_in_cells(int ppc_z, double drift, int64_t begin, int64_t end)
{
    return (Slices){(int64_t)ceil(((double)begin - drift) * ppc_z - 0.5),
                    (int64_t)ceil(((double)end - drift) * ppc_z - 0.5)};
}

HOST_DEVICE int64_t slice_count(Slices slices)
{
    return slices.end > slices.begin ? slices.end - slices.begin : 0;
}

HOST_DEVICE Slices common_slices(Slices a, Slices b)
{
    return (Slices){a.begin > b.begin ? a.begin : b.begin, a.end < b.end ? a.end : b.end};
}

// One line stands for all, if `line_count` is 1.
HOST_DEVICE size_t site_line(const Lattice *lattice, size_t line_count, Site site)
{
    return line_count > 1 ? (size_t)site.ring * lattice->ppc_theta + site.place : 0;
}

// Unique over the species and the lattice, whose slices count 0, -1, 1, -2, ...
HOST_DEVICE uint64_t site_id(const Lattice *lattice, Site site)
{
    uint64_t folded = site.slice < 0 ? 2 * (uint64_t)-site.slice - 1 : 2 * (uint64_t)site.slice;
    uint64_t number = (folded * lattice->ring_count + site.ring) * lattice->ppc_theta + site.place;
    return particle_id(lattice->species, lattice->first_id + number * lattice->ids_per_site);
}

// Each ring is turned by a part of its spacing, so more rings also sample more angles.
HOST_DEVICE double ring_turn(const Lattice *lattice, Site site)
{
    site.place = 0;
    site.slice = lattice->turns_alike ? 0 : site.slice;
    return random_uniform(lattice->seed, RANDOM_RING_ANGLE, site_id(lattice, site)).value[0];
}

HOST_DEVICE double site_angle(const Lattice *lattice, Site site, double turn)
{
    return 2 * M_PI * (site.place + turn) / lattice->ppc_theta - M_PI;
}

// A boosted slice stands for a long stretch, and takes the mean of the profile there. Before `z_first` the
// profile goes on as far as a shape reaches. After `z_last` a fault counts as vacuum.
HOST_DEVICE bool boosted_sample(const Lattice *lattice, const PlasmaRecipe *recipe, double r, double theta,
                                double z, double *stack, PlasmaSample *sample)
{
    enum { POINTS_PER_CELL = 8, CELLS_BEFORE = 6 };
    int points = groups_of(lattice->ppc_z, POINTS_PER_CELL);
    double sum = 0;
    *sample = (PlasmaSample){0};
    for (int n = 0; n < points && z > lattice->z_first - CELLS_BEFORE * lattice->dz; n++) {
        double at = fmax(z + ((n + 0.5) / points - 0.5) * lattice->dz / lattice->ppc_z, lattice->z_first);
        PlasmaSample point;
        bool good = plasma_sample(recipe, r, theta, at, stack, &point);
        if (good ? point.profile == 0 : at > lattice->z_last)
            continue;
        *sample = point;
        if (!good)
            return false;
        sum += point.profile;
    }
    sample->profile = sum / points;
    return true;
}

HOST_DEVICE bool lattice_sample(const Lattice *lattice, const PlasmaRecipe *recipe, double r, double theta,
                                double z, double *stack, PlasmaSample *sample)
{
    return lattice->beta > 0 ? boosted_sample(lattice, recipe, r, theta, z, stack, sample)
                             : plasma_sample(recipe, r, theta, z, stack, sample);
}

HOST_DEVICE bool site_sample(const Lattice *lattice, const PlasmaRecipe *recipe, Site site, double turn,
                             double *stack, PlasmaSample *sample)
{
    return lattice_sample(lattice, recipe, lattice->rings[site.ring].r, site_angle(lattice, site, turn),
                          slice_z(lattice, site.slice), stack, sample);
}

// A weight of 0 means that the site stays empty.
HOST_DEVICE Particle site_particle(const Lattice *lattice, Site site, const PlasmaSample *sample,
                                   double z_in_tile)
{
    Particle particle = {.id = site_id(lattice, site)};
    double weight = lattice->density * lattice->rings[site.ring].volume / lattice->ppc_z / lattice->ppc_theta;
    particle.attribute[P_WEIGHT] = (real)(weight * sample->profile);
    if (particle.attribute[P_WEIGHT] == 0)
        return particle;
    double spread = lattice->thermal_spread;
    Random thermal = spread > 0 ? random_normal(lattice->seed, RANDOM_THERMAL, particle.id) : (Random){{0}};
    particle_set_coordinate(&particle, P_X, sample->x);
    particle_set_coordinate(&particle, P_Y, sample->y);
    particle_set_coordinate(&particle, P_Z, z_in_tile);
    for (int d = 0; d < 3; d++)
        particle.attribute[P_UX + d] = (real)(sample->u[d] + spread * thermal.value[d]);
    if (lattice->beta > 0) { // a tilted slice holds 1 - beta vz times the laboratory's density
        const real *u = particle.attribute + P_UX;
        particle.attribute[P_WEIGHT] *=
            (real)(1 - lattice->beta * u[2] / sqrt(1.0 + u[0] * u[0] + u[1] * u[1] + u[2] * u[2]));
    }
    particle.attribute[P_CHARGE_STATE] = (real)lattice->charge_state;
    return particle;
}
