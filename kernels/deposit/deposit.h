// Deposits the particles of one range on its patch.
#pragma once

#include "kernels/deposit/deposit_buffers.h"

typedef enum {
    DEPOSIT_CURRENT, // of the path from the old position: Jr, Jtheta, Jz and rho_xy, and with an envelope chi
    DEPOSIT_CHARGE,  // in the first channel
} Deposit;

// Adds to the patch numbered `patch`.
void deposit_range(const ParticleGrid *grid, Deposit deposit, const ParticleRange *range,
                   DepositBuffers *buffers, int patch);

HOST_DEVICE bool deposits_flux(const ParticleGrid *grid, Deposit deposit)
{
    return deposit == DEPOSIT_CURRENT && grid->sloped_current;
}
