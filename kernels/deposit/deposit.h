// Deposits the particles of one piece on its patch.
#pragma once

#include "kernels/deposit/patches.h"

typedef enum {
    DEPOSIT_CURRENT, // of the path from the old position: Jr, Jtheta, Jz and rho_xy, and with an envelope chi
    DEPOSIT_CHARGE,  // in the first channel
} Deposit;

// Adds to the patch numbered `patch`.
void deposit_piece(const ParticleGrid *grid, Deposit deposit, const Piece *piece, Patches *patches,
                   int patch);

BODY bool deposits_flux(const ParticleGrid *grid, Deposit deposit)
{
    return deposit == DEPOSIT_CURRENT && grid->sloped_current;
}
