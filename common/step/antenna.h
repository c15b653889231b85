// A sheet, at rest on the grid, that emits a pulse to one side only. See docs/lasers.md.
#pragma once

#include "common/step/sheet.h"
#include "common/step/simulation.h"

typedef struct Antennas Antennas;

// NULL if no pulse has one.
Antennas *antennas_create(const State *state, const Solver *solver);
void antennas_free(Antennas *antennas);

// The first adds the step's current to the raw one. The second gives the charge that it moved to the
// background.
void deposit_antennas(Simulation *sim);
void settle_antennas(Simulation *sim);

// After the envelope has been advanced: adds what its antennas have emitted in the step.
void emit_envelopes(Simulation *sim);

// The whole energy of the pulses that have yet to be emitted in full.
double energy_to_emit(const Simulation *sim);
