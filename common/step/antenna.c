// A current -2 E delta(z) would send E to both sides. This one is -((1 + beta) E + (k / omega) E) delta(z),
// with k = -i d/dz, which vanishes for the backward wave. Each frequency is scaled for what the grid does to
// it.
#include "common/step/antenna.h"

#include <math.h>
#include <stdlib.h>

#include "common/step/correct.h"
#include "common/step/envelope_antenna.h"
#include "common/step/polarization.h"
#include "kernels/base/memory.h"

struct Antennas {
    int count;
    Sheet sheets[MAX_LASERS];
    // On the host, with a column for each term.
    FieldArray radial, azimuthal, staggered, divergence;
};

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

// In a boosted frame a slight angle changes the wavenumber along z much, and with it the filter's response.
static double current_drive(const State *state, const Solver *solver, double omega, double kr)
{
    const Grid *grid = &state->grid;
    const Stencil slope = centred_derivative(SLOPE_ORDER, 1, grid->dz);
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
                  (1 + grid->beta + stencil_response(&slope, copysign(phase, along)) / omega);
    return phase < shortest && passed > least_passed ? -1 / (passed * sent) : 0;
}

Antennas *antennas_create(const State *state, const Solver *solver)
{
    const Deck *deck = state->deck;
    const Grid *grid = &state->grid;
    if (!deck_has_antenna(deck) || state->sampled)
        return NULL;
    Antennas *antennas = allocate(1, sizeof *antennas);
    for (int l = 0; l < deck->laser_count; l++)
        if (is_emitted(deck, &deck->lasers[l]))
            antennas->sheets[antennas->count++] = deck->lasers[l].model == MODEL_FIELD
                                                      ? sheet_create(state, solver, l, current_drive, NULL)
                                                      : envelope_sheet_create(state, solver, l);
    FieldArray *const all[] = {&antennas->radial, &antennas->azimuthal, &antennas->staggered,
                               &antennas->divergence, NULL};
    for (int n = 0; all[n]; n++)
        *all[n] = field_create(grid->slots, grid->rows, SHEET_TERMS);
    return antennas;
}

void antennas_free(Antennas *antennas)
{
    if (!antennas)
        return;
    for (int n = 0; n < antennas->count; n++)
        sheet_free(&antennas->sheets[n]);
    field_free(&antennas->radial);
    field_free(&antennas->azimuthal);
    field_free(&antennas->staggered);
    field_free(&antennas->divergence);
    free(antennas);
}

// In the middle of the step.
static void add_harmonic(Antennas *antennas, const State *state, const Sheet *sheet,
                         const SheetHarmonic *harmonic)
{
    const SheetWaves *waves = &harmonic->waves;
    const double complex factor[SHEET_TERMS] = {1 + state->grid.beta,
                                                -I * direction_sign(sheet->laser->direction)};
    double complex *profile = allocate((size_t)state->grid.rows, sizeof *profile);
    for (int term = 0; term < SHEET_TERMS; term++) {
        sheet_profile(state, sheet, harmonic, 0.5, 0, term == OF_SLOPE, profile);
        for (int k = 0; k < state->grid.rows; k++) {
            add_polarized(&antennas->radial, false, k, term, waves->p, waves->harmonic,
                          factor[term] * profile[k]);
            add_polarized(&antennas->azimuthal, true, k, term, waves->p, waves->harmonic,
                          factor[term] * profile[k]);
        }
    }
    free(profile);
}

// Sets the antennas' arrays to the sheet's current, and its divergence. False if there is none.
static bool find_current(Simulation *sim, const Sheet *sheet)
{
    Antennas *antennas = sim->solver->antennas;
    const Maxwell *maxwell = &sim->solver->maxwell;
    if (sheet->laser->model != MODEL_FIELD || sheet_has_ended(sim->state, sheet))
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

void deposit_antennas(Simulation *sim)
{
    const Antennas *antennas = sim->solver->antennas;
    for (int n = 0; antennas && n < antennas->count; n++) {
        const Sheet *sheet = &antennas->sheets[n];
        if (!find_current(sim, sheet))
            continue;
        sheet_add(sim->state, sheet, 1, &antennas->radial, Q_RAW_JR);
        sheet_add(sim->state, sheet, 1, &antennas->azimuthal, Q_RAW_JT);
        sheet_add(sim->state, sheet, -1, &antennas->divergence, Q_RHO_XY);
    }
}

void settle_antennas(Simulation *sim)
{
    const Antennas *antennas = sim->solver->antennas;
    for (int n = 0; antennas && n < antennas->count; n++)
        if (find_current(sim, &antennas->sheets[n]))
            sheet_add(sim->state, &antennas->sheets[n], -sim->state->grid.dt, &antennas->divergence,
                      Q_BACKGROUND);
}

void emit_envelopes(Simulation *sim)
{
    const Antennas *antennas = sim->solver->antennas;
    for (int n = 0; antennas && n < antennas->count; n++) {
        const Sheet *sheet = &antennas->sheets[n];
        if (sheet->laser->model != MODEL_FIELD && !sheet_has_ended(sim->state, sheet))
            emit_envelope(sim->state, sheet);
    }
}

double energy_to_emit(const Simulation *sim)
{
    const Antennas *antennas = sim->solver->antennas;
    double energy = 0;
    for (int n = 0; antennas && n < antennas->count; n++)
        if (!sheet_has_ended(sim->state, &antennas->sheets[n]))
            energy += antennas->sheets[n].laser->energy / UNIT_ENERGY;
    return energy;
}
