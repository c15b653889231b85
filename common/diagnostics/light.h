// The laser's transverse electric field in one form for every model, and its spectrum along z.
#pragma once

#include "common/step/simulation.h"

// The complex field part[0] + i part[1], whose square modulus is the energy density. Each part has one slot.
typedef struct {
    FieldArray part[2];
    double carrier; // the wavenumber that has been taken out of it
} Light;

// Of mode 1: Ex + i Ey on the primary nodes, averaged over the angle. It needs first_field_laser().
Light field_light(Simulation *sim);

// Whether mode 1 holds all of each pulse with model = field, as the deck gives it.
bool light_is_round(const Deck *deck);

// Er + i Et on the primary nodes, without the wake. Unlike the others, its parts have every slot.
Light polar_light(Simulation *sim);

// Of the envelope or potential. It needs deck_envelope().
Light envelope_light(const State *state);

void light_free(Light *light);

// The energy of all the lasers in the box, divided in two ways. In the code's units.
typedef struct {
    double *fluence; // energy per area, for each of the box's rows
    int count;
    double dk;
    double *energy; // at the wavenumbers 0, dk, ... (count - 1) dk along z, in either direction
} LightShares;

// In an open box the wavenumbers are at least `refinement` times finer than 2 pi over its length.
LightShares light_shares(Simulation *sim, int refinement);
void light_shares_free(LightShares *shares);
