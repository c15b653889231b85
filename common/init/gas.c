#include "common/init/gas.h"

#include <math.h>
#include <stdlib.h>

#include "common/init/gaussian.h"
#include "common/step/adk.h"
#include "common/step/plasma_formulas.h"
#include "kernels/base/constants.h"

static const double LEAST_IONIZED = 1e-3;

// Below the critical power a pulse narrows until its intensity is 1 / (1 - P / Pc) of that in vacuum. Above,
// it settles at a0 = 2 (P / Pc)^(1/3).
static double focused_a0(const Gaussian *pulse, double kp2)
{
    double over_critical = pow(pulse->a0 * pulse->waist, 2) * kp2 / 32;
    double below = over_critical < 1 ? pulse->a0 / sqrt(1 - over_critical) : INFINITY;
    return fmax(pulse->a0, fmin(below, 2 * cbrt(over_critical)));
}

// A Gaussian beam's Er peaks at 0.45 of the line charge over 2 pi sigma. Plasma may pinch it to its matched
// size, or in the first swing to the square of that over sigma.
static double beam_field(const BeamSettings *beam, double dz, double dr, double kp2)
{
    if (beam->file.path)
        return INFINITY;
    double line_charge = beam->charge / ELEMENTARY_CHARGE / UNIT_WEIGHT /
                         (sqrt(2 * M_PI) * fmax(beam->sigma_z / UNIT_LENGTH, dz / 2));
    double sigma = fmin(beam->sigma_r, beam->sigma_y) / UNIT_LENGTH;
    if (kp2 > 0) {
        double matched2 =
            fmin(beam->emittance, beam->emittance_y) / UNIT_LENGTH * sqrt(2 / (beam->gamma * kp2));
        sigma = fmin(sigma, fmax(matched2 / sigma, dr / 2));
    }
    return 0.45 * line_charge / (2 * M_PI * sigma);
}

GasFields gas_fields(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma, int species)
{
    double field = external_fields_do_work(deck) ? INFINITY : 0, strength = 0;
    for (int l = 0; l < deck->laser_count; l++) {
        const Gaussian pulse = gaussian_of(&deck->lasers[l]);
        double a0 = focused_a0(&pulse, plasma->peak_kp2);
        field += a0 * pulse.k0;
        strength += a0;
    }
    // A laser's wake is a0^2 / sqrt(1 + a0^2) of the wave-breaking field at most, and a beam's is about as
    // strong as its own field.
    field += sqrt(plasma->peak_kp2) * strength * strength / hypot(1, strength);
    for (int b = 0; b < deck->beam_count; b++)
        field += 2 * beam_field(&deck->beams[b], grid->dz, grid->dr, plasma->peak_kp2);
    for (int s = 0; s < deck->species_count; s++)
        if (plasma->present[s] && plasma_drifts(&deck->species[s]))
            field = INFINITY;

    double time = grid->nz * grid->dz; // a driver passes in less
    Ionization rule = ionization_create(deck, grid, species);
    const Level *level = &rule.levels[deck->species[species].charge_state];
    double needed = level->least_field;
    while (needed * level->power < level->barrier && level_rate(level, needed) * time < LEAST_IONIZED)
        needed *= 1.01;
    free(rule.levels);
    return (GasFields){field, needed};
}
