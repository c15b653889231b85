// Runs the push and the deposit over a list of pieces, on all threads.
#pragma once

#include "kernels/deposit.h"

void push_pieces(const ParticleGrid *grid, const Planes *fields, const Pieces *pieces);

// Adds to the targets.
void deposit_pieces(const ParticleGrid *grid, Deposit deposit, const Pieces *pieces, Patches *patches,
                    const Target *targets);

// Both, with the same bits, while the particles are in cache. The pieces need no room for an old position.
// Returns the seconds that went to the push.
double push_and_deposit_pieces(const ParticleGrid *grid, const Planes *fields, const Pieces *pieces,
                               Patches *patches, const Target *targets);
