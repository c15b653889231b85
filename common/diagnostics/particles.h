// Walks over the particles that the user chose, and the quantities of a particle by name.
#pragma once

#include "common/base/units.h"
#include "common/diagnostics/selection.h"

// Particles in the box.
typedef struct {
    int species;    // negative for the electrons
    Formula select; // without text it takes them all
} ParticleChoice;

// The electrons, which a negative `choice` stands for, are every species of negative charge, or all the
// species if there is none.
bool species_is_chosen(const Deck *deck, int choice, int species);

// Shows each particle to `visit`, on one thread and in a fixed order.
void particles_visit(const State *state, const ParticleChoice *choice, ParticleVisitor *visit, void *context);

#define PARTICLE_QUANTITY_NAMES "x, y, z, r, ux, uy, uz, gamma or energy"

typedef struct {
    const char *name;
    UnitKind kind;                                 // LENGTH, PURE_NUMBER or ENERGY
    double (*value)(const SeenParticle *particle); // in SI
} ParticleQuantity;

// Letter case does not matter. An unknown name fails with STATUS_BAD_INPUT, naming the option.
const ParticleQuantity *particle_quantity_find(const char *option, const char *name);

// An end that is NaN is open.
typedef struct {
    double low, high;
} Range;

#define OPEN_RANGE ((Range){NAN, NAN})

// The least and the greatest value. It is open if no particle is chosen.
Range particles_range(const State *state, const ParticleChoice *choice, const ParticleQuantity *quantity);
