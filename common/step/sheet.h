// The plane of an antenna, and its pulse as a sum of waves. What it emits with is in antenna.c for E and B,
// and in envelope_antenna.c for the other models.
#pragma once

#include <complex.h>

#include "common/step/solver.h"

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

// A source is the sum of two terms, each a profile across times a shape along z: a spike, and its slope.
enum { OF_DELTA, OF_SLOPE, SHEET_TERMS };
enum { SLOPE_ORDER = 12, SHEET_REACH = 17, SHEET_COLUMNS = 2 * SHEET_REACH + 1 };

typedef struct {
    SheetWaves waves;       // in the state's memory
    double complex *source; // [kr][omega]: the amplitudes, each times its drive
    double *across;         // [row][kr]
} SheetHarmonic;

typedef struct {
    const LaserSettings *laser;
    int64_t cell; // counted as tiles are
    double z, centre_time;
    double longest; // of the harmonics' periods
    int harmonic_count;
    SheetHarmonic *harmonics;
    double shape[SHEET_TERMS][SHEET_COLUMNS];
} Sheet;

// What a wave's E is multiplied by in the source, or 0 if the grid cannot carry it.
typedef double SheetDrive(const State *state, const Solver *solver, double omega, double kr);

// Its spike passes `filter`, unless that is NULL.
Sheet sheet_create(const State *state, const Solver *solver, int laser, SheetDrive *drive,
                   const Stencil *filter);
void sheet_free(Sheet *sheet);

// The laboratory's time on the sheet, `steps` after the fields'.
double sheet_time(const State *state, const Sheet *sheet, double steps);
bool sheet_has_ended(const State *state, const Sheet *sheet);

// Sets `profile`, for each row, to the sum of the source's waves times kr^kr_power / omega^omega_power.
void sheet_profile(const State *state, const Sheet *sheet, const SheetHarmonic *harmonic, double steps,
                   int kr_power, int omega_power, double complex *profile);

// Adds `factor` times the terms, which are the columns of an array on the host, to this rank's part of a
// quantity.
void sheet_add(State *state, const Sheet *sheet, double factor, const FieldArray *terms, QuantityId id);
