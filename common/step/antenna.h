// A sheet of current, at rest on the grid, that emits a pulse to one side only. See docs/lasers.md.
#pragma once

#include <complex.h>

#include "common/step/simulation.h"

// One harmonic of the pulse on the sheet, with t counted from when its centre passes:
//     E = Re( p exp(i harmonic theta) sum of amplitude J(kr r) exp(-i omega t) ),    for abs(t) < period / 2.
typedef struct {
    int harmonic, radial_count, frequency_count;
    double period;
    double complex p[2];
    double *kr, *omega;
    double complex *amplitude; // [kr][omega]
} SheetWaves;

// The state keeps them, so that a run goes on without the pulse's file.
void store_sheet_waves(State *state, int laser, const SheetWaves *waves);

// The z of a pulse's sheet: the primary node that is nearest to its antenna.
double sheet_z(const State *state, const LaserSettings *laser);

typedef struct Antennas Antennas;

// NULL if no pulse has one.
Antennas *antennas_create(const State *state, const Solver *solver);
void antennas_free(Antennas *antennas);

// The first adds the step's current to the raw one. The second gives the charge that it moved to the
// background.
void deposit_antennas(Simulation *sim);
void settle_antennas(Simulation *sim);

// The whole energy of the pulses that have yet to be emitted in full.
double energy_to_emit(const Simulation *sim);
