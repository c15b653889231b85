#include "common/diagnostics/light.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include <fftw3.h>

#include "common/diagnostics/derived.h"
#include "common/diagnostics/laser.h"
#include "common/diagnostics/wake_filter.h"
#include "common/state/split.h"
#include "common/step/envelope_operator.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/fields/on_device.h"

enum { COSINE = 1, SINE = 2 }; // the slots of mode 1
enum { PARTS = 8 };            // fixed, so that the threads leave no trace in the sums

// A device sums each wavenumber directly, at a cost that grows as the square of the length.
enum { LONGEST_ON_DEVICE = 1 << 14 };

static Light light_create(const Grid *grid, double carrier)
{
    return (Light){{grid_field(grid, 1), grid_field(grid, 1)}, carrier};
}

void light_free(Light *light)
{
    field_free(&light->part[0]);
    field_free(&light->part[1]);
}

// Ex = Er cos(theta) - Et sin(theta) and Ey = Er sin(theta) + Et cos(theta).
Light field_light(Simulation *sim)
{
    Light light = light_create(&sim->state->grid, 0);
    for (int c = E_R; c <= E_T; c++) {
        FieldArray centred = nodal_quantity(sim, state_quantity(sim->state, Q_ER + c));
        FieldArray cosine = field_slot(&centred, COSINE), sine = field_slot(&centred, SINE);
        field_add(&light.part[0], c == E_R ? 0.5F : -0.5F, c == E_R ? &cosine : &sine);
        field_add(&light.part[1], 0.5F, c == E_R ? &sine : &cosine);
        field_free(&centred);
    }
    return light;
}

bool light_is_round(const Deck *deck)
{
    for (const LaserSettings *laser = deck->lasers; laser < deck->lasers + deck->laser_count; laser++)
        if (laser->model == MODEL_FIELD && !laser->round)
            return false;
    return true;
}

Light polar_light(Simulation *sim)
{
    Light light = {0};
    for (int p = 0; p < 2; p++) {
        FieldArray centred = nodal_quantity(sim, state_quantity(sim->state, p ? Q_ET : Q_ER));
        light.part[p] = without_wake(sim->state, &centred);
        field_free(&centred);
    }
    return light;
}

Light envelope_light(const State *state)
{
    const LaserSettings *laser = deck_envelope(state->deck);
    Light light = light_create(&state->grid, state_carrier(state));
    envelope_field(state->arrays, state_carrier(state), sqrt(mean_square_factor(laser)), light.part);
    return light;
}

static double square_modulus(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

// Adds every PARTS-th row to `energy`.
static void add_rows(const FieldArray parts[2], Area area, const double *volume, int first_row,
                     fftw_plan plan, int length, double *energy)
{
    double complex *signal = allocate((size_t)length, sizeof *signal);
    double complex *transform = allocate((size_t)length, sizeof *transform);
    for (int row = first_row; row < area.rows; row += PARTS) {
        const real *re = field_row(&parts[0], 0, row) + area.first_column;
        const real *im = field_row(&parts[1], 0, row) + area.first_column;
        for (int i = 0; i < area.columns; i++)
            signal[i] = re[i] + I * im[i];
        fftw_execute_dft(plan, signal, transform);
        for (int q = 0; q < length; q++)
            energy[q] += volume[row] * square_modulus(transform[q]);
    }
    free(signal);
    free(transform);
}

static fftw_plan plan_transform(int length)
{
    double complex *in = allocate((size_t)length, sizeof *in), *out = allocate((size_t)length, sizeof *out);
    fftw_plan plan = fftw_plan_dft_1d(length, in, out, FFTW_FORWARD, FFTW_ESTIMATE | FFTW_PRESERVE_INPUT);
    free(in);
    free(out);
    return plan;
}

// Adds to sums[q] each row's volume times the square modulus of its transform of this length.
static void add_spectrum(const FieldArray parts[2], Area area, const double *volume, int length, double *sums)
{
    ON_DEVICE(parts, fields->add_spectrum, parts, area, volume, length, sums);
    fftw_plan plan = plan_transform(length);
    double *energy = allocate((size_t)PARTS * (size_t)length, sizeof *energy);
#pragma omp parallel for schedule(dynamic)
    for (int part = 0; part < PARTS; part++)
        add_rows(parts, area, volume, part, plan, length, energy + (ptrdiff_t)part * length);
    for (int n = 0; n < PARTS * length; n++)
        sums[n % length] += energy[n];
    free(energy);
    fftw_destroy_plan(plan);
}

// Takes over the light.
static void add_light(LightShares *shares, const Grid *grid, int length, Light light)
{
    const Area box = {grid->nr, grid->z_layer, grid->nz};
    for (int p = 0; p < 2; p++) {
        RowSums *rows = global_box_sums(grid, &light.part[p], 0);
        for (int row = 0; row < grid->nr; row++)
            shares->fluence[row] += rows[row].square * grid->dz;
        free(rows);
    }
    double *sums = allocate((size_t)length, sizeof *sums);
    for (int p = 0; p < 2 && (comm_is_split() || (grid->device && length > LONGEST_ON_DEVICE)); p++) {
        FieldArray whole = global_rows(grid, &light.part[p], grid->nr);
        field_free(&light.part[p]);
        light.part[p] = whole;
    }
    add_spectrum(light.part, box, grid->volume, length, sums);
    // A carrier falls between two wavenumbers. Sharing linearly keeps the sum and the mean.
    for (int q = 0; q < length; q++) {
        double place = fabs(light.carrier / shares->dk + (2 * q < length ? q : q - length));
        int below = (int)place;
        shares->energy[below] += sums[q] / length * (below + 1 - place);
        shares->energy[below + 1] += sums[q] / length * (place - below);
    }
    free(sums);
    light_free(&light);
}

static void add_polar_light(LightShares *shares, Simulation *sim, int length)
{
    State *state = sim->state;
    Light all = polar_light(sim);
    for (int slot = 0; slot < state->grid.slots; slot++) {
        Light light = light_create(&state->grid, 0);
        for (int p = 0; p < 2; p++) { // cos^2 and sin^2 average to 1/2
            FieldArray own = field_slot(&all.part[p], slot);
            field_add(&light.part[p], slot == 0 ? 1 : (real)M_SQRT1_2, &own);
        }
        add_light(shares, &state->grid, length, light);
    }
    light_free(&all);
}

static int transform_length(const Grid *grid, int refinement)
{
    int length = 1;
    while (length < (double)grid->nz * refinement)
        length *= 2;
    return grid->periodic ? grid->nz : length;
}

LightShares light_shares(Simulation *sim, int refinement)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    const LaserSettings *envelope = deck_envelope(state->deck);
    int length = transform_length(grid, refinement);
    double dk = 2 * M_PI / (length * grid->dz);
    int count = length / 2 + (envelope ? (int)(state_carrier(state) / dk) : 0) + 3;
    LightShares shares = {allocate((size_t)grid->nr, sizeof(double)), count, dk,
                          allocate((size_t)count, sizeof(double))};
    if (!light_is_round(state->deck))
        add_polar_light(&shares, sim, length);
    else if (first_field_laser(state->deck))
        add_light(&shares, grid, length, field_light(sim));
    if (envelope)
        add_light(&shares, grid, length, envelope_light(state));
    return shares;
}

void light_shares_free(LightShares *shares)
{
    free(shares->fluence);
    free(shares->energy);
}
