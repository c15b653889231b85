#include "common/step/adk.h"

#include <math.h>

#include "common/step/envelope_operator.h"
#include "kernels/base/memory.h"

// A level whose chance in a step is below this is left alone.
static const double LEAST_CHANCE = 1e-12;

// In atomic units, with kappa = sqrt(2 U), n = Z / kappa, and l + 1 the n of the neutral atom:
//     W = C^2 U (2 kappa^3 / E)^(2 n - 1) exp(-2 kappa^3 / 3 E),    C^2 = 4^n / (n Gamma(n + l + 1) Gamma(n -
//     l)).
static Level level_of(const double *energies, int level, double dt)
{
    const double hartree = FINE_STRUCTURE * FINE_STRUCTURE * ELECTRON_REST_ENERGY;
    const double bohr = REDUCED_PLANCK / (FINE_STRUCTURE * ELECTRON_MASS * SPEED_OF_LIGHT);
    double energy = energies[level] * ELEMENTARY_CHARGE / hartree, kappa = sqrt(2 * energy);
    double n = (level + 1) / kappa, l = 1 / sqrt(2 * energies[0] * ELEMENTARY_CHARGE / hartree) - 1;
    double c2 = pow(4, n) / (n * tgamma(n + l + 1) * tgamma(n - l));
    Level made = {.factor = c2 * energy * pow(3, 2 * n - 1) * hartree / REDUCED_PLANCK * UNIT_TIME,
                  .power = 2 * n - 1,
                  .barrier = 2 * pow(kappa, 3) / 3 * hartree / (ELEMENTARY_CHARGE * bohr) / UNIT_E};
    made.least_field = made.barrier;
    while (level_rate(&made, made.least_field) * dt > LEAST_CHANCE ||
           made.least_field * made.power > made.barrier)
        made.least_field *= 0.99;
    return made;
}

Ionization ionization_create(const Deck *deck, const Grid *grid, int species)
{
    const SpeciesSettings *ions = &deck->species[species];
    Ionization rule = {.seed = deck->run.seed, .dt = grid->dt, .mean_square = 1};
    if (!ions->ionize_into)
        return rule;
    rule.count = atomic_number(ions->particle);
    rule.levels = allocate((size_t)rule.count, sizeof *rule.levels);
    for (int level = 0; level < rule.count; level++)
        rule.levels[level] = level_of(ionization_energies(ions->particle), level, grid->dt);
    const LaserSettings *laser = deck_envelope(deck);
    if (laser) {
        rule.axis[0][0] = cos(laser->polarization);
        rule.axis[0][1] = sin(laser->polarization);
        rule.axis[1][1] = laser->circular;
        rule.mean_square = mean_square_factor(laser);
        rule.direction = direction_sign(laser->direction);
    }
    return rule;
}

int levels_lost(const Ionization *rule, int charge_state, double field, double time)
{
    int level = charge_state;
    while (level < rule->count && field > 0 && level_rate(&rule->levels[level], field) * time > 1)
        level++;
    return level - charge_state;
}
