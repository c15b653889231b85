// The plasma that continues into the absorbing wall. It is that of the deck, on each species' outermost ring.
#pragma once

#include "common/step/graph.h"

typedef struct WallPlasma WallPlasma;

// NULL unless there is a laser, and a species whose rings reach an absorbing wall.
WallPlasma *wall_plasma_create(const State *state, const Solver *solver);
void wall_plasma_free(WallPlasma *plasma);

// For an envelope: sets the wall's rows of a susceptibility, in mode 0.
void continue_susceptibility(Simulation *sim, FieldArray *chi);

// For light in E and B: advances the fluid of kernels/fields/wall_plasma.h, and adds it to the raw current.
void deposit_wall_plasma(Simulation *sim);

// Once the fields have taken that current: the background gains the charge that it brought into the box.
void settle_wall_plasma(GraphArguments *given);
