#include "common/diagnostics/pulse.h"

#include <math.h>
#include <stdlib.h>

#include "common/diagnostics/laser.h"
#include "common/diagnostics/light.h"
#include "common/state/split.h"
#include "kernels/base/constants.h"
#include "kernels/base/functions.h"

enum { BISECTIONS = 56 };

static int top_column(const real *values, int count)
{
    int top = 0;
    for (int i = 1; i < count; i++)
        if (values[i] > values[top])
            top = i;
    return top;
}

// The top of the parabola through the largest value and its neighbours.
static double refined_peak(const real *values, int count, int top)
{
    if (top == 0 || top == count - 1)
        return values[top];
    double slope = (values[top + 1] - values[top - 1]) / 2;
    double bend = 2 * values[top] - values[top - 1] - values[top + 1];
    return values[top] + (bend > 0 ? slope * slope / (2 * bend) : 0);
}

// How many cells from the top the amplitude first falls below `level`. NaN if the box ends first.
static double cells_to_level(const Grid *grid, const real *amplitude, int top, int direction, double level)
{
    double last = amplitude[top];
    for (int cells = 1; cells < grid->nz; cells++) {
        int column = top + direction * cells;
        if (!grid->periodic && (column < 0 || column >= grid->nz))
            break;
        double value = amplitude[wrapped(column, grid->nz)];
        if (value < level)
            return cells - (level - value) / (last - value);
        last = value;
    }
    return NAN;
}

// For the amplitude A and g = exp(-r^2 / waist^2), the least squares fit gives A g and g^2 the same mean r^2.
// This is the first less the second, and so is positive if the waist is too small.
static double misfit(const Grid *grid, const double *fluence, double waist)
{
    double cross = 0, cross_moment = 0, own = 0, own_moment = 0;
    for (int row = 0; row < grid->nr; row++) {
        double r_squared = grid->r[row] * grid->r[row], g = exp(-r_squared / (waist * waist));
        double weight = g * grid_row_height(grid, row + 0.5), amplitude = sqrt(fluence[row]);
        cross += weight * amplitude;
        cross_moment += weight * amplitude * r_squared;
        own += weight * g;
        own_moment += weight * g * r_squared;
    }
    return cross_moment / cross - own_moment / own;
}

// NaN without light, or if it is nearly uniform across the box.
static double fitted_waist(const Grid *grid, const double *fluence)
{
    double low = grid->r[0], high = 10 * grid->r[grid->nr - 1];
    if (!(misfit(grid, fluence, high) < 0))
        return NAN;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = sqrt(low * high);
        *(misfit(grid, fluence, middle) > 0 ? &low : &high) = middle;
    }
    return low;
}

static double mean_wavenumber(const LightShares *shares)
{
    double sum = 0, moment = 0;
    for (int j = 0; j < shares->count; j++) {
        sum += shares->energy[j];
        moment += shares->energy[j] * j;
    }
    return shares->dk * moment / sum;
}

// A round pulse that the plasma steers aside feeds mode 2. E_theta shows that, as a wake has little of it.
static bool is_steered(const State *state)
{
    const Grid *grid = &state->grid;
    if (grid->modes < 3 || !first_field_laser(state->deck))
        return false;
    double energy[3] = {0};
    RowSums *rows = global_box_sums(grid, state_field(state, Q_ET), 0);
    for (int slot = 1; slot_mode(slot) < 3; slot++)
        for (int row = 0; row < grid->nr; row++)
            energy[slot_mode(slot)] += grid->volume[row] * rows[slot * grid->nr + row].square;
    free(rows);
    return energy[2] > 2e-3 * energy[1];
}

// The search costs more than the other figures, so it is spared Gaussians whose fluence peaks on the axis.
static bool may_be_a_ring(const State *state, const double *fluence)
{
    bool may = largest_of(fluence, state->grid.nr) > fluence[0];
    for (int l = 0; l < state->deck->laser_count; l++)
        may |= state->deck->lasers[l].file.path || state->deck->lasers[l].profile != PROFILE_GAUSSIAN;
    return may;
}

static double peak_in_box(const Grid *grid, const FieldArray *line)
{
    const real *amplitude = field_row(line, 0, 0) + grid->z_layer;
    return refined_peak(amplitude, grid->nz, top_column(amplitude, grid->nz));
}

// The amplitude along the axis, unless it is clearly larger elsewhere.
static FieldArray brightest_line(Simulation *sim, const double *fluence)
{
    State *state = sim->state;
    FieldArray axis = laser_amplitude_on_axis(sim);
    bool round = light_is_round(state->deck) && !is_steered(state);
    if (round && !may_be_a_ring(state, fluence))
        return axis;
    FieldArray line = laser_amplitude_through_peak(sim, round);
    bool off_axis = peak_in_box(&state->grid, &line) > 1.002 * peak_in_box(&state->grid, &axis);
    field_free(off_axis ? &axis : &line);
    return off_axis ? line : axis;
}

PulseFigures pulse_figures(Simulation *sim)
{
    if (sim->state->deck->laser_count == 0)
        return (PulseFigures){NAN, NAN, NAN, NAN};
    const Grid *grid = &sim->state->grid;
    LightShares shares = light_shares(sim, 1);
    FieldArray line = brightest_line(sim, shares.fluence);
    const real *amplitude = field_row(&line, 0, 0) + grid->z_layer;
    int top = top_column(amplitude, grid->nz);
    double a0 = refined_peak(amplitude, grid->nz, top), half_intensity = a0 * M_SQRT1_2;
    double cells = cells_to_level(grid, amplitude, top, -1, half_intensity) +
                   cells_to_level(grid, amplitude, top, 1, half_intensity);
    field_free(&line);

    PulseFigures figures = {
        .a0 = a0,
        .waist = fitted_waist(grid, shares.fluence) * UNIT_LENGTH,
        .duration = cells * grid->dz * UNIT_TIME,
        .wavelength = 2 * M_PI / mean_wavenumber(&shares) * UNIT_LENGTH,
    };
    light_shares_free(&shares);
    return figures;
}
