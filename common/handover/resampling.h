// Brings plasma near to the number of particles that the new deck asks for. Bunches are left as they are.
//
// Where the new lattice is finer a particle is split evenly over its share of the old one. Where it is
// coarser, only those of every few sites are kept: they are a coarser lattice that has moved in the same
// fields.
#pragma once

#include "common/handover/plan.h"

enum { ALONG_Z, ALONG_R, ROUND_AXIS, LATTICE_AXES };

// Of one of the old state's species.
typedef struct {
    const State *old;
    int species;
    Lattice lattice;
    double (*ratio)[LATTICE_AXES]; // [old row]: the old spacing over the new; NULL if it is left as it is
} Resampling;

// The caller frees `ratio`.
Resampling resampling_of(const HandOver *plan, int species);

// That of the lattice which an old particle of `species` came from: its own, or its ion's.
const Resampling *resampling_for(const Resampling all[MAX_SPECIES], int species, uint64_t id);

// What its weight is multiplied by, or 0 if it is left out.
double thinning_factor(const Resampling *resampling, uint64_t id);

int piece_count(const Resampling *resampling, const Particle *particle);

// Turns a particle at `z` into one of those pieces, and returns the piece's z.
double make_piece(const Resampling *resampling, int piece, double z, Particle *particle);

// Whether new plasma of one of the new deck's species goes on from the old, site for site.
bool keeps_lattice(const HandOver *plan, int species);

// A number above those of all the ids that a run has given.
uint64_t first_free_number(const Simulation *sim);
