// The stages that act on particles.
#pragma once

#include "common/state/state.h"

void push_particles(State *state);
void deposit_currents(State *state);

// Both in one pass over the particles. Returns the seconds that went to the push.
double push_and_deposit(State *state);

// Which particles of a species to deposit as charge.
typedef struct {
    const Tiles *tiles;
    const size_t *begin; // [tile]: the first to take; NULL for all
    bool before_push;    // at their old positions
    double charge;
} Charges;

// Adds their density to `density`.
void deposit_charge(State *state, Charges charges, Planes *density);
