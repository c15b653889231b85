// A current -2 E delta(z) would send E to both sides. This one is -((1 + beta) E + (k / omega) E) delta(z),
// with k = -i d/dz, which vanishes for the backward wave. Each frequency is scaled for what the grid does to
// it.
#include "common/step/antenna.h"

#include <math.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/deck/frame.h"
#include "common/step/correct.h"
#include "common/step/polarization.h"
#include "kernels/base/memory.h"

enum { SLOPE_ORDER = 12, REACH = SLOPE_ORDER / 2, SHEET_COLUMNS = 2 * REACH + 1 };
enum { OF_DELTA, OF_SLOPE, SHEET_TERMS };

// The stored array has these, and then kr, omega and the amplitudes.
enum { AT_RADIAL_COUNT, AT_FREQUENCY_COUNT, AT_PERIOD, AT_P, STORED_HEAD = AT_P + 4 };

typedef struct {
    SheetWaves waves;        // in the state's memory
    double complex *current; // [kr][omega]: the amplitudes, each times its drive_of()
    double *across;          // [row][kr]
} Harmonic;

typedef struct {
    const LaserSettings *laser;
    int64_t cell; // counted as tiles are
    double z, centre_time;
    double longest; // of the harmonics' periods
    int harmonic_count;
    Harmonic *harmonics;
} Sheet;

struct Antennas {
    int count;
    Sheet sheets[MAX_LASERS];
    double shape[SHEET_TERMS][SHEET_COLUMNS]; // along z
    // On the host, with a column for each term.
    FieldArray radial, azimuthal, staggered, divergence;
};

static char *stored_name(int laser, int harmonic)
{
    return text_format("antenna.%d.%d", laser, harmonic);
}

static double stored_count(double radial_count, double frequency_count)
{
    return STORED_HEAD + radial_count + frequency_count + 2 * radial_count * frequency_count;
}

static SheetWaves waves_over(double *values, int harmonic)
{
    SheetWaves waves = {harmonic, (int)values[AT_RADIAL_COUNT], (int)values[AT_FREQUENCY_COUNT],
                        values[AT_PERIOD], .kr = values + STORED_HEAD};
    memcpy(waves.p, values + AT_P, sizeof waves.p);
    waves.omega = waves.kr + waves.radial_count;
    waves.amplitude = (double complex *)(waves.omega + waves.frequency_count);
    return waves;
}

void store_sheet_waves(State *state, int laser, const SheetWaves *waves)
{
    char *name = stored_name(laser, waves->harmonic);
    size_t radial = (size_t)waves->radial_count, frequencies = (size_t)waves->frequency_count;
    double *values =
        accumulator(&state->accumulators, name, (size_t)stored_count((double)radial, (double)frequencies));
    values[AT_RADIAL_COUNT] = waves->radial_count;
    values[AT_FREQUENCY_COUNT] = waves->frequency_count;
    values[AT_PERIOD] = waves->period;
    memcpy(values + AT_P, waves->p, sizeof waves->p);
    const SheetWaves stored = waves_over(values, waves->harmonic);
    memcpy(stored.kr, waves->kr, radial * sizeof *stored.kr);
    memcpy(stored.omega, waves->omega, frequencies * sizeof *stored.omega);
    memcpy(stored.amplitude, waves->amplitude, radial * frequencies * sizeof *stored.amplitude);
    free(name);
}

static SheetWaves stored_waves(const State *state, int laser, int harmonic)
{
    char *name = stored_name(laser, harmonic);
    const Accumulator *stored = accumulator_find(state->accumulators, name);
    bool whole = stored && stored->count >= STORED_HEAD;
    for (int n = AT_RADIAL_COUNT; whole && n <= AT_FREQUENCY_COUNT; n++)
        whole = stored->values[n] >= 0 && stored->values[n] == floor(stored->values[n]);
    if (!whole || stored_count(stored->values[AT_RADIAL_COUNT], stored->values[AT_FREQUENCY_COUNT]) !=
                      (double)stored->count)
        fail(STATUS_BAD_INPUT,
             "the state's accumulators/%s, which is the pulse of [%s], is missing or damaged", name,
             state->deck->lasers[laser].section);
    free(name);
    return waves_over(stored->values, harmonic);
}

static int64_t sheet_cell(const State *state, const LaserSettings *laser)
{
    double z = deck_is_boosted(state->deck) ? frame_antenna(state->deck) : laser->antenna / UNIT_LENGTH;
    return (int64_t)floor((z - grid_z_origin(&state->grid, &state->clock)) / state->grid.dz);
}

double sheet_z(const State *state, const LaserSettings *laser)
{
    return grid_z_origin(&state->grid, &state->clock) +
           ((double)sheet_cell(state, laser) + 0.5) * state->grid.dz;
}

// 1 + beta, as the grid's interpolation leaves it. `phase` is k dz.
static double forward_mixing(const Grid *grid, const AxialStencils *axial, double phase)
{
    return 1 + grid->beta * stencil_response(&axial->centre[1], phase);
}

// Of a forward wave along the axis.
static double frequency_of(const Grid *grid, const AxialStencils *axial, double phase)
{
    return pow(grid->gamma, 2) * stencil_response(&axial->derivative[0], phase) *
           forward_mixing(grid, axial, phase);
}

// What a wave's E is multiplied by in the current, or 0 if the grid cannot carry it. In a boosted frame a
// slight angle changes the wavenumber along z much, and with it the filter's response.
static double drive_of(const Grid *grid, const Solver *solver, const Stencil *slope, double omega, double kr)
{
    const double longest = 1e-6, shortest = 2.2, step = 1e-3, least_passed = 0.05;
    const AxialStencils *axial = &solver->axial;
    double along = (sqrt(omega * omega - kr * kr) - grid->beta * omega) * grid->dz;
    double wanted = fmax(fabs(along), longest), phase = wanted, per_phase = 1 / ((1 - grid->beta) * grid->dz);
    for (int n = 0; n < 8 && phase < shortest; n++)
        phase *= wanted * per_phase / frequency_of(grid, axial, phase);
    double group_speed = (frequency_of(grid, axial, phase + step) - frequency_of(grid, axial, phase - step)) /
                         (2 * step) * grid->dz;
    double half_turn = omega * grid->dt / 2;
    double passed = stencil_response(&axial->filter_planar, phase) *
                    (solver->settings->current == CURRENT_MIDPOINT ? 1 : sin(half_turn) / half_turn);
    double sent = pow(grid->gamma, 2) * forward_mixing(grid, axial, phase) / (2 * group_speed) *
                  (1 + grid->beta + stencil_response(slope, copysign(phase, along)) / omega);
    return phase < shortest && passed > least_passed ? -1 / (passed * sent) : 0;
}

static Harmonic harmonic_create(const State *state, const Solver *solver, const Stencil *slope, int laser,
                                int n)
{
    const Grid *grid = &state->grid;
    const SheetWaves waves = stored_waves(state, laser, n);
    ptrdiff_t radial = waves.radial_count, frequencies = waves.frequency_count;
    Harmonic harmonic = {waves, allocate((size_t)(radial * frequencies), sizeof(double complex)),
                         allocate((size_t)(grid->rows * radial), sizeof(double))};
#pragma omp parallel for schedule(dynamic)
    for (int j = 0; j < radial; j++) {
        for (int w = 0; w < frequencies; w++) {
            double complex amplitude = waves.amplitude[j * frequencies + w];
            if (amplitude != 0)
                harmonic.current[j * frequencies + w] =
                    amplitude * drive_of(grid, solver, slope, waves.omega[w], waves.kr[j]);
        }
        for (int k = 0; k < grid->rows; k++)
            harmonic.across[k * radial + j] = jn(abs(n), waves.kr[j] * grid->r[k]);
    }
    return harmonic;
}

static Sheet sheet_create(const State *state, const Solver *solver, const Stencil *slope, int l)
{
    const LaserSettings *laser = &state->deck->lasers[l];
    Sheet sheet = {laser, sheet_cell(state, laser), sheet_z(state, laser),
                   .harmonic_count = 2 * laser->modes - 1};
    sheet.centre_time = direction_sign(laser->direction) * (sheet.z - laser->z / UNIT_LENGTH);
    sheet.harmonics = allocate((size_t)sheet.harmonic_count, sizeof *sheet.harmonics);
    for (int n = 0; n < sheet.harmonic_count; n++) {
        sheet.harmonics[n] = harmonic_create(state, solver, slope, l, n + 1 - laser->modes);
        sheet.longest = fmax(sheet.longest, sheet.harmonics[n].waves.period);
    }
    return sheet;
}

Antennas *antennas_create(const State *state, const Solver *solver)
{
    const Deck *deck = state->deck;
    const Grid *grid = &state->grid;
    if (!deck_has_antenna(deck) || state->sampled)
        return NULL;
    Antennas *antennas = allocate(1, sizeof *antennas);
    const Stencil slope = centred_derivative(SLOPE_ORDER, 1, grid->dz);
    antennas->shape[OF_DELTA][REACH] = 1 / grid->dz;
    for (int j = 0; j < REACH; j++) {
        antennas->shape[OF_SLOPE][REACH - 1 - j] = slope.weight[j] / grid->dz;
        antennas->shape[OF_SLOPE][REACH + 1 + j] = -slope.weight[j] / grid->dz;
    }
    for (int l = 0; l < deck->laser_count; l++)
        if (is_emitted(deck, &deck->lasers[l]))
            antennas->sheets[antennas->count++] = sheet_create(state, solver, &slope, l);
    FieldArray *const all[] = {&antennas->radial, &antennas->azimuthal, &antennas->staggered,
                               &antennas->divergence};
    for (size_t n = 0; n < sizeof all / sizeof *all; n++)
        *all[n] = field_create(grid->slots, grid->rows, SHEET_TERMS);
    return antennas;
}

void antennas_free(Antennas *antennas)
{
    if (!antennas)
        return;
    for (Sheet *sheet = antennas->sheets; sheet < antennas->sheets + antennas->count; sheet++) {
        for (Harmonic *harmonic = sheet->harmonics; harmonic < sheet->harmonics + sheet->harmonic_count;
             harmonic++) {
            free(harmonic->current);
            free(harmonic->across);
        }
        free(sheet->harmonics);
    }
    field_free(&antennas->radial);
    field_free(&antennas->azimuthal);
    field_free(&antennas->staggered);
    field_free(&antennas->divergence);
    free(antennas);
}

// The laboratory's time on the sheet, in the middle of the step.
static double sheet_time(const State *state, const Sheet *sheet)
{
    return lab_time(&state->clock, sheet->z) + state->grid.dt / 2;
}

// A boosted run emits what the laboratory's would have in its box at step 0.
static double sheet_taper(const State *state, const Sheet *sheet)
{
    const Deck *deck = state->deck;
    double z = sheet->z - sheet_time(state, sheet);
    return deck_is_boosted(deck)
               ? layer_taper(&state->grid, (z - deck->grid.z_min / UNIT_LENGTH) / lab_cell(deck))
               : 1;
}

static bool has_ended(const State *state, const Sheet *sheet)
{
    double time = sheet_time(state, sheet) - sheet->centre_time;
    return time > 0 && (time >= sheet->longest / 2 || sheet_taper(state, sheet) == 0);
}

static void add_harmonic(Antennas *antennas, const State *state, const Sheet *sheet, const Harmonic *harmonic)
{
    double time = sheet_time(state, sheet) - sheet->centre_time, taper = sheet_taper(state, sheet);
    const SheetWaves *waves = &harmonic->waves;
    ptrdiff_t radial = waves->radial_count, frequencies = waves->frequency_count;
    if (!(fabs(time) < waves->period / 2))
        return;
    double complex *phases = allocate((size_t)(frequencies + radial), sizeof *phases),
                   *sums = phases + frequencies;
    for (int term = 0; term < SHEET_TERMS; term++) {
        for (int w = 0; w < frequencies; w++)
            phases[w] = taper * cexp(-I * waves->omega[w] * time) *
                        (term == OF_DELTA ? 1 + state->grid.beta
                                          : -I * direction_sign(sheet->laser->direction) / waves->omega[w]);
        for (int j = 0; j < radial; j++) {
            sums[j] = 0;
            for (int w = 0; w < frequencies; w++)
                sums[j] += harmonic->current[j * frequencies + w] * phases[w];
        }
        for (int k = 0; k < antennas->radial.rows; k++) {
            double complex u = 0;
            for (int j = 0; j < radial; j++)
                u += harmonic->across[k * radial + j] * sums[j];
            add_polarized(&antennas->radial, false, k, term, waves->p, waves->harmonic, u);
            add_polarized(&antennas->azimuthal, true, k, term, waves->p, waves->harmonic, u);
        }
    }
    free(phases);
}

// Sets the antennas' arrays to the sheet's current, and its divergence. False if there is none.
static bool find_current(Simulation *sim, const Sheet *sheet)
{
    Antennas *antennas = sim->solver->antennas;
    const Maxwell *maxwell = &sim->solver->maxwell;
    if (has_ended(sim->state, sheet))
        return false;
    field_zero(&antennas->radial);
    field_zero(&antennas->azimuthal);
    field_zero(&antennas->divergence);
    for (int n = 0; n < sheet->harmonic_count; n++)
        add_harmonic(antennas, sim->state, sheet, &sheet->harmonics[n]);
    apply_along_r(maxwell->radial[STAGGER_POLAR], &antennas->radial, 0, &antennas->staggered);
    add_planar_divergence(maxwell, &antennas->staggered, &antennas->azimuthal, &antennas->divergence);
    return true;
}

// Adds `factor` times the terms, each with its shape along z, to this rank's columns.
static void add_sheet(Simulation *sim, const Sheet *sheet, double factor, const FieldArray *terms,
                      QuantityId id)
{
    const Grid *grid = &sim->state->grid;
    const FieldArray *array = state_field(sim->state, id);
    real *values = allocate_untouched(packed_count(array, 1), sizeof *values);
    for (int i = 0; i < SHEET_COLUMNS; i++) {
        int64_t cell = sheet->cell - REACH + i;
        int64_t column = (grid->periodic ? wrapped(cell, grid->nz) : cell) - state_first_cell(sim->state);
        if (column < 0 || column >= grid->columns)
            continue;
        field_pack(array, (int)column, 1, values);
        for (int n = 0; n < grid->slots * grid->rows; n++)
            for (int term = 0; term < SHEET_TERMS; term++)
                values[n] +=
                    (real)(factor * sim->solver->antennas->shape[term][i] * field_row(terms, 0, n)[term]);
        field_unpack(array, (int)column, 1, values);
    }
    free(values);
}

void deposit_antennas(Simulation *sim)
{
    const Antennas *antennas = sim->solver->antennas;
    for (int n = 0; antennas && n < antennas->count; n++) {
        const Sheet *sheet = &antennas->sheets[n];
        if (!find_current(sim, sheet))
            continue;
        add_sheet(sim, sheet, 1, &antennas->radial, Q_RAW_JR);
        add_sheet(sim, sheet, 1, &antennas->azimuthal, Q_RAW_JT);
        add_sheet(sim, sheet, -1, &antennas->divergence, Q_RHO_XY);
    }
}

void settle_antennas(Simulation *sim)
{
    const Antennas *antennas = sim->solver->antennas;
    for (int n = 0; antennas && n < antennas->count; n++)
        if (find_current(sim, &antennas->sheets[n]))
            add_sheet(sim, &antennas->sheets[n], -sim->state->grid.dt, &antennas->divergence, Q_BACKGROUND);
}

double energy_to_emit(const Simulation *sim)
{
    const Antennas *antennas = sim->solver->antennas;
    double energy = 0;
    for (int n = 0; antennas && n < antennas->count; n++)
        if (!has_ended(sim->state, &antennas->sheets[n]))
            energy += antennas->sheets[n].laser->energy / UNIT_ENERGY;
    return energy;
}
