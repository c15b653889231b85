#include "common/step/envelope_operator.h"

#include <math.h>
#include <stdlib.h>

#include "common/step/absorbers.h"
#include "common/step/axial.h"
#include "common/step/radial.h"
#include "common/step/taylor.h"

double envelope_carrier(const LaserSettings *laser)
{
    return laser->model == MODEL_ENVELOPE ? laser_wavenumber(laser) : 0;
}

CarrierRange carrier_range(const Deck *deck)
{
    const LaserSettings *laser = deck_envelope(deck);
    double k0 = laser ? envelope_carrier(laser) : 0;
    // An order that the deck fixes is known to be stable only up to the deck's carrier.
    return (CarrierRange){-0.9 * k0, deck->solver.taylor ? 0 : k0};
}

double state_carrier(const State *state)
{
    return envelope_carrier(deck_envelope(state->deck)) + state->carrier_shift;
}

// The slope of the first difference against k is the speed of a wave. The second difference errs less.
double envelope_half_band(const Deck *deck, const Grid *grid)
{
    const double most_error = 1e-4, step = 0.01;
    Stencil first = centred_derivative(deck->solver.order_z, 1, 1);
    double phase = step;
    while (stencil_response(&first, phase + step) - stencil_response(&first, phase) > (1 - most_error) * step)
        phase += step;
    return phase / grid->dz;
}

double mean_square_factor(const LaserSettings *laser)
{
    return laser->circular ? 1 : 0.5;
}

double largest_susceptibility(const Grid *grid, const LaserSettings *laser, double carrier_shift)
{
    double critical = pow(laser_wavenumber(laser) + fmax(0, carrier_shift), 2);
    return grid->beta > 0 ? fmin(critical, 2 / (grid->dr * grid->dr)) : critical;
}

Envelope envelope_create(const Deck *deck, const Grid *grid, double carrier_shift)
{
    const LaserSettings *laser = deck_envelope(deck);
    int order = deck->solver.order_r;
    Matrix laplacian = planar_laplacian(grid, order, 0, false);
    Matrix gradient = radial_operator(grid, order, 0, GRADIENT),
           divergence = radial_operator(grid, order, 0, DIVERGENCE);
    double strength = envelope_wall_strength(grid, laser_wavenumber(laser) + carrier_shift);
    Envelope envelope = {
        .dt = (real)grid->dt,
        .k0 = (real)(envelope_carrier(laser) + carrier_shift),
        .largest_chi = (real)largest_susceptibility(grid, laser, carrier_shift),
        .boost = boost_at(grid->gamma, grid->beta),
        .periodic = grid->periodic,
        .wall_row = grid->nr,
        .wall_reach = order / 2,
        .dz = centred_derivative(deck->solver.order_z, 1, grid->dz),
        .dz2 = centred_derivative(deck->solver.order_z, 2, grid->dz),
        .laplacian = matrix_to_band(&laplacian, 0),
        .gradient = matrix_to_band(&gradient, 0),
        .wall_divergence = matrix_to_band(&divergence, grid->nr),
        .absorption = {wall_absorption(grid, strength, false), wall_absorption(grid, strength, true)},
        .taylor = envelope_taylor(deck, grid, carrier_shift)};
    matrix_free(&laplacian);
    matrix_free(&gradient);
    matrix_free(&divergence);
    return envelope;
}

void envelope_free(Envelope *envelope)
{
    band_free(&envelope->laplacian);
    band_free(&envelope->gradient);
    band_free(&envelope->wall_divergence);
    free(envelope->absorption[0]);
    free(envelope->absorption[1]);
}

EnvelopeFields envelope_fields_create(const Grid *grid)
{
    EnvelopeFields pulse;
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        pulse.part[p] = grid_field(grid, 1);
    for (int w = 0; w < ENVELOPE_WALL_COUNT; w++)
        pulse.wall[w] = wall_field(grid, 1);
    return pulse;
}

void envelope_fields_free(EnvelopeFields *pulse)
{
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        field_free(&pulse->part[p]);
    for (int w = 0; w < ENVELOPE_WALL_COUNT; w++)
        field_free(&pulse->wall[w]);
}

EnvelopeFields envelope_fields_in(const FieldArray arrays[QUANTITY_COUNT])
{
    EnvelopeFields pulse;
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        pulse.part[p] = arrays[Q_ENVELOPE + p];
    for (int w = 0; w < ENVELOPE_WALL_COUNT; w++)
        pulse.wall[w] = arrays[Q_ENVELOPE_WALL + w];
    return pulse;
}

void envelope_field(const FieldArray arrays[QUANTITY_COUNT], double carrier, double factor,
                    FieldArray parts[2])
{
    for (int p = 0; p < 2; p++) {
        field_zero(&parts[p]);
        field_add(&parts[p], (real)factor, &arrays[Q_ENVELOPE + ENVELOPE_RATE + p]);
        field_add(&parts[p], (real)((p ? -factor : factor) * carrier), &arrays[Q_ENVELOPE + 1 - p]);
    }
}
