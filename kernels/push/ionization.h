// Tunnel ionization of one ion over one step. docs/ionization.md gives the rate.
//
// The ion waits a random time at each level, at the rate of the strongest field in the laser's cycle. Under
// an envelope it then draws a phase, and ionizes with the ratio of the rate there to that one. This gives the
// cycle-averaged rate exactly, and the phase gives the momentum that the electron keeps.
#pragma once

#include "kernels/base/random.h"
#include "kernels/particles/particle_grid.h"
#include "kernels/particles/tiles.h"

// The counter of an ion's random numbers is its id, with its charge state above these bits.
enum { ION_ID_BITS = 56 };

// The ADK rate is factor x^power exp(-x), with x = barrier / E.
typedef struct {
    double factor, power, barrier;
    double least_field; // below it the rate counts as 0
} Level;

// It is held at its peak in still stronger fields, where the formula would fall again.
HOST_DEVICE double level_rate(const Level *level, double field)
{
    double x = fmax(level->barrier / field, level->power);
    return level->factor * exp(level->power * log(x) - x);
}

typedef struct {
    Level *levels; // one for each electron of the atom
    int count;
    uint64_t seed;
    int64_t step;
    double dt;
    // An envelope's E is its amplitude times axis[0] cos(phase) + axis[1] sin(phase).
    double axis[2][2];
    double mean_square; // of that sum
    double direction;   // in which it travels along z
} Ionization;

// What an ion feels.
typedef struct {
    double e[3], b[3];
    double a2, e2; // the cycle averages of an envelope's A^2 and E^2
} Exposure;

// `laser` is what it has gathered of an envelope, `stride` apart. In a boosted frame `e` and `b` are D and G.
HOST_DEVICE Exposure exposure_of(const ParticleGrid *grid, const real e[3], const real b[3],
                                 const real *laser, int stride)
{
    bool boosted = is_boosted(grid->boost);
    double gamma2 = boosted ? grid->boost.gamma * grid->boost.gamma : 1, beta = grid->boost.beta;
    return (Exposure){{gamma2 * (e[0] + beta * b[1]), gamma2 * (e[1] - beta * b[0]), e[2]},
                      {gamma2 * (b[0] - beta * e[1]), gamma2 * (b[1] + beta * e[0]), b[2]},
                      grid->envelope ? laser[PHI * stride] : 0,
                      grid->envelope ? laser[PHI_INTENSITY * stride] : 0};
}

// The square of the field, if the laser's amplitude is `laser` and the sum of its axes is `swing`.
HOST_DEVICE double field_square(const Exposure *seen, double laser, const double swing[2])
{
    double x = seen->e[0] + laser * swing[0], y = seen->e[1] + laser * swing[1];
    return x * x + y * y + seen->e[2] * seen->e[2];
}

// It is no less than the field at any phase.
HOST_DEVICE double strongest_field(const Exposure *seen, double laser)
{
    double across = sqrt(seen->e[0] * seen->e[0] + seen->e[1] * seen->e[1]) + laser;
    return sqrt(across * across + seen->e[2] * seen->e[2]);
}

// An electron's momentum less its ion's, half a step before its birth. Born at rest in a plane wave, it keeps
// the drift -A and has gamma - uz = 1.
HOST_DEVICE void birth_momentum(const Ionization *rule, const Exposure *seen, double phase, double u[3])
{
    double a2 = fmax(seen->a2, 0.0), a = sqrt(a2 / rule->mean_square);
    for (int d = 0; d < 2; d++)
        u[d] = a * (rule->axis[0][d] * sin(phase) - rule->axis[1][d] * cos(phase));
    u[2] = rule->direction * (u[0] * u[0] + u[1] * u[1] + a2) / 2;
    // Without E x B, a resolved laser would raise gamma - uz, which decides whether a wake traps it.
    const double *e = seen->e, *b = seen->b, half = rule->dt / 2;
    for (int d = 0; d < 3; d++) {
        int i = (d + 1) % 3, j = (d + 2) % 3;
        u[d] += e[d] * half + (e[i] * b[j] - e[j] * b[i]) * half * half / 2;
    }
}

// Whether the ion loses one more electron in the time that is left of the step. If so, it goes up a level.
HOST_DEVICE bool frees_electron(const Ionization *rule, const Exposure *seen, uint64_t id, real *charge_state,
                                double *time_left, double u[3])
{
    int state = (int)*charge_state;
    double laser = sqrt(fmax(seen->e2, 0.0) / rule->mean_square), strongest = strongest_field(seen, laser);
    if (state >= rule->count || !(strongest >= rule->levels[state].least_field))
        return false;
    const Level *level = &rule->levels[state];
    double highest_rate = level_rate(level, strongest);
    uint64_t counter = id | (uint64_t)state << ION_ID_BITS;
    for (uint64_t draw = 0;; draw++) {
        Random random = random_at_step(rule->seed, RANDOM_IONIZATION, counter, (uint64_t)rule->step, draw);
        *time_left += log(random.value[0]) / highest_rate;
        if (!(*time_left > 0))
            return false;
        double phase = 2 * M_PI * random.value[1], swing[2];
        for (int d = 0; d < 2; d++)
            swing[d] = rule->axis[0][d] * cos(phase) + rule->axis[1][d] * sin(phase);
        if (random.value[2] * highest_rate < level_rate(level, sqrt(field_square(seen, laser, swing)))) {
            birth_momentum(rule, seen, phase, u);
            *charge_state += 1;
            return true;
        }
    }
}

// It is where its ion is, so that no charge moves. It inherits the attributes that both species have.
// `charge_state` is the ion's new one.
HOST_DEVICE Particle freed_electron(const Tile *ions, size_t index, real charge_state, const double u[3])
{
    Particle electron = tile_particle(ions, index);
    electron.id += particle_id(0, (uint64_t)charge_state);
    for (int d = 0; d < 3; d++)
        electron.attribute[P_UX + d] += (real)u[d];
    return electron;
}
