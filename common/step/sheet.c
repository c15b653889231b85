#include "common/step/sheet.h"

#include <math.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/deck/frame.h"
#include "kernels/base/memory.h"

// The stored array has these, and then kr, omega and the amplitudes.
enum { AT_RADIAL_COUNT, AT_FREQUENCY_COUNT, AT_PERIOD, AT_P, STORED_HEAD = AT_P + 4 };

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

static SheetHarmonic harmonic_create(const State *state, const Solver *solver, SheetDrive *drive, int laser,
                                     int n)
{
    const Grid *grid = &state->grid;
    const SheetWaves waves = stored_waves(state, laser, n);
    ptrdiff_t radial = waves.radial_count, frequencies = waves.frequency_count;
    SheetHarmonic harmonic = {waves, allocate((size_t)(radial * frequencies), sizeof(double complex)),
                              allocate((size_t)(grid->rows * radial), sizeof(double))};
#pragma omp parallel for schedule(dynamic)
    for (int j = 0; j < radial; j++) {
        for (int w = 0; w < frequencies; w++) {
            double complex amplitude = waves.amplitude[j * frequencies + w];
            if (amplitude != 0)
                harmonic.source[j * frequencies + w] =
                    amplitude * drive(state, solver, waves.omega[w], waves.kr[j]);
        }
        for (int k = 0; k < grid->rows; k++)
            harmonic.across[k * radial + j] = jn(abs(n), waves.kr[j] * grid->r[k]);
    }
    return harmonic;
}

static void set_shapes(Sheet *sheet, double dz, const Stencil *filter)
{
    const Stencil slope = centred_derivative(SLOPE_ORDER, 1, dz);
    double *spike = sheet->shape[OF_DELTA] + SHEET_REACH, *spike_slope = sheet->shape[OF_SLOPE] + SHEET_REACH;
    int reach = filter ? filter->pairs : 0;
    for (int i = -reach; i <= reach; i++) {
        spike[i] = (!filter ? 1 : i ? filter->weight[abs(i) - 1] : filter->centre) / dz;
        for (int j = 0; j < slope.pairs; j++) {
            spike_slope[i - 1 - j] += slope.weight[j] * spike[i];
            spike_slope[i + 1 + j] -= slope.weight[j] * spike[i];
        }
    }
}

Sheet sheet_create(const State *state, const Solver *solver, int l, SheetDrive *drive, const Stencil *filter)
{
    const LaserSettings *laser = &state->deck->lasers[l];
    Sheet sheet = {laser, sheet_cell(state, laser), sheet_z(state, laser),
                   .harmonic_count = 2 * laser->modes - 1};
    sheet.centre_time = direction_sign(laser->direction) * (sheet.z - laser->z / UNIT_LENGTH);
    sheet.harmonics = allocate((size_t)sheet.harmonic_count, sizeof *sheet.harmonics);
    for (int n = 0; n < sheet.harmonic_count; n++) {
        sheet.harmonics[n] = harmonic_create(state, solver, drive, l, n + 1 - laser->modes);
        sheet.longest = fmax(sheet.longest, sheet.harmonics[n].waves.period);
    }
    set_shapes(&sheet, state->grid.dz, filter);
    return sheet;
}

void sheet_free(Sheet *sheet)
{
    for (int n = 0; n < sheet->harmonic_count; n++) {
        free(sheet->harmonics[n].source);
        free(sheet->harmonics[n].across);
    }
    free(sheet->harmonics);
}

double sheet_time(const State *state, const Sheet *sheet, double steps)
{
    return lab_time(&state->clock, sheet->z) + steps * state->grid.dt;
}

// A boosted run emits what the laboratory's would have in its box at the start.
static double sheet_taper(const State *state, const Sheet *sheet, double steps)
{
    const Deck *deck = state->deck;
    double z = sheet->z - (sheet_time(state, sheet, steps) - run_start(deck)) - start_travel(deck);
    return deck_is_boosted(deck)
               ? layer_taper(&state->grid, (z - deck->grid.z_min / UNIT_LENGTH) / lab_cell(deck))
               : 1;
}

bool sheet_has_ended(const State *state, const Sheet *sheet)
{
    double time = sheet_time(state, sheet, 0) - sheet->centre_time;
    return time > 0 && (time >= sheet->longest / 2 || sheet_taper(state, sheet, 0) == 0);
}

void sheet_profile(const State *state, const Sheet *sheet, const SheetHarmonic *harmonic, double steps,
                   int kr_power, int omega_power, double complex *profile)
{
    const SheetWaves *waves = &harmonic->waves;
    double time = sheet_time(state, sheet, steps) - sheet->centre_time;
    double taper = fabs(time) < waves->period / 2 ? sheet_taper(state, sheet, steps) : 0;
    ptrdiff_t radial = taper > 0 ? waves->radial_count : 0, frequencies = waves->frequency_count;
    double complex *phases = allocate((size_t)(frequencies + radial), sizeof *phases),
                   *sums = phases + frequencies;
    for (int w = 0; w < frequencies; w++)
        phases[w] = taper * cexp(-I * waves->omega[w] * time) / pow(waves->omega[w], omega_power);
    for (int j = 0; j < radial; j++) {
        for (int w = 0; w < frequencies; w++)
            sums[j] += harmonic->source[j * frequencies + w] * phases[w];
        sums[j] *= pow(waves->kr[j], kr_power);
    }
    for (int k = 0; k < state->grid.rows; k++) {
        profile[k] = 0;
        for (int j = 0; j < radial; j++)
            profile[k] += harmonic->across[k * radial + j] * sums[j];
    }
    free(phases);
}

void sheet_add(State *state, const Sheet *sheet, double factor, const FieldArray *terms, QuantityId id)
{
    const Grid *grid = &state->grid;
    const FieldArray *array = state_field(state, id);
    real *values = allocate_untouched(packed_count(array, 1), sizeof *values);
    for (int i = 0; i < SHEET_COLUMNS; i++) {
        int64_t cell = sheet->cell - SHEET_REACH + i;
        int64_t column = (grid->periodic ? wrapped(cell, grid->nz) : cell) - state_first_cell(state);
        if (column < 0 || column >= grid->columns ||
            (sheet->shape[OF_DELTA][i] == 0 && sheet->shape[OF_SLOPE][i] == 0))
            continue;
        field_pack(array, (int)column, 1, values);
        for (int n = 0; n < array->slots * array->rows; n++)
            for (int term = 0; term < SHEET_TERMS; term++)
                values[n] += (real)(factor * sheet->shape[term][i] * field_row(terms, 0, n)[term]);
        field_unpack(array, (int)column, 1, values);
    }
    free(values);
}
