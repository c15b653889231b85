// The stages that act on particles.
#pragma once

#include "common/state/state.h"
#include "kernels/device.h"

void push_particles(State *state);
void deposit_currents(State *state);

// A species, for a device.
Cloud species_cloud(const State *state, int species);

// Both in one pass over the particles, on the host. Returns the seconds that went to the push.
double push_and_deposit(State *state);

// Which particles of a species to deposit as charge.
typedef struct {
    const Tiles *tiles;
    const size_t *begin; // [tile]: the first to take; NULL for all, and on a device
    bool before_push;    // at their old positions
    double charge;
} Charges;

// Adds their density to `density`.
void deposit_charge(State *state, Charges charges, Planes *density);
