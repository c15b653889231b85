// Runs the push and the deposit over whole species, on all threads or on the device that holds them.
#pragma once

#include "kernels/deposit/deposit.h"

// The tiles must have room for the old positions.
void push_species(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *views, int count);

// A substep after the first: see substeps.h.
void push_again(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *view);

// Adds to the targets.
void deposit_species(const ParticleGrid *grid, Deposit deposit, const SpeciesView *views, int count,
                     DepositBuffers *buffers, const Target *targets);

// Adds the view's charge density.
void deposit_density(const ParticleGrid *grid, SpeciesView view, DepositBuffers *buffers,
                     FieldArray *density);

// Both, with the same bits, while the particles are in the host's cache. The tiles need no more room.
// Returns the seconds that went to the push.
double push_and_deposit_species(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *views,
                                int count, DepositBuffers *buffers, const Target *targets);
