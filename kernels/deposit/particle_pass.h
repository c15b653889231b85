// Runs the push and the deposit over whole species, on all threads or on the device that holds them.
#pragma once

#include "kernels/deposit/deposit.h"

// The tiles must have room for the old positions.
void push_clouds(const ParticleGrid *grid, const Planes *fields, const Cloud *clouds, int count);

// Adds to the targets.
void deposit_clouds(const ParticleGrid *grid, Deposit deposit, const Cloud *clouds, int count,
                    Patches *patches, const Target *targets);

// Both, with the same bits, while the particles are in the host's cache. The tiles need no more room.
// Returns the seconds that went to the push.
double push_and_deposit_clouds(const ParticleGrid *grid, const Planes *fields, const Cloud *clouds, int count,
                               Patches *patches, const Target *targets);
