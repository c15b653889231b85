// The equations of motion. Momentum is u = gamma beta.
#pragma once

#include "kernels/maxwell.h"
#include "kernels/shape.h"

BODY lanes dot(Vector a, Vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

BODY Vector scaled(lanes factor, Vector a)
{
    return (Vector){factor * a.x, factor * a.y, factor * a.z};
}

BODY Vector plus(Vector a, Vector b)
{
    return (Vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

// a + b x c
BODY Vector plus_cross(Vector a, Vector b, Vector c)
{
    return (Vector){a.x + b.y * c.z - b.z * c.y, a.y + b.z * c.x - b.x * c.z, a.z + b.x * c.y - b.y * c.x};
}

// From (r, theta, z) components.
BODY Vector cartesian(const lanes polar[3], Phase angle)
{
    Phase turned = phase_turn((Phase){polar[0], polar[1]}, angle);
    return (Vector){turned.cos, turned.sin, polar[2]};
}

// E and B at an angle, from their slots: slot_fields[slot * FIELD_COUNT + component].
BODY void sum_modes(int modes, const lanes *slot_fields, Phase angle, Vector *e, Vector *b)
{
    lanes field[FIELD_COUNT];
    FOR_UNROLLED (int c = 0; c < FIELD_COUNT; c++)
        field[c] = slot_fields[c];
    Phase phase = angle;
    for (int m = 1; m < modes; m++) {
        const lanes *cos_slot = slot_fields + (2 * m - 1) * FIELD_COUNT, *sin_slot = cos_slot + FIELD_COUNT;
        FOR_UNROLLED (int c = 0; c < FIELD_COUNT; c++)
            field[c] = field[c] + phase.cos * cos_slot[c] + phase.sin * sin_slot[c];
        phase = phase_turn(phase, angle);
    }
    *e = cartesian(field + E_R, angle);
    *b = cartesian(field + B_R, angle);
}

// `mass2` is 1, or 1 + Phi in a laser's envelope.
BODY lanes inverse_gamma(Vector u, lanes mass2)
{
    return 1 / lanes_sqrt(mass2 + dot(u, u));
}

// Boris turns u at the gamma that it has. Higuera and Cary take that of the mean of u before and after.
BODY lanes higuera_cary_inverse_gamma(Vector u, Vector b, lanes mass2)
{
    lanes b2 = dot(b, b), along = dot(b, u), half = (mass2 + dot(u, u) - b2) * (real)0.5;
    return 1 / lanes_sqrt(half + lanes_sqrt(half * half + mass2 * b2 + along * along));
}

// Half of E's push, B's rotation, and the other half. `e` and `b` are the fields times q dt / 2m.
BODY Vector kick(bool higuera_cary, Vector u, Vector e, Vector b, lanes mass2)
{
    u = plus(u, e);
    Vector t = scaled(higuera_cary ? higuera_cary_inverse_gamma(u, b, mass2) : inverse_gamma(u, mass2), b);
    Vector s = scaled(2 / (1 + dot(t, t)), t);
    return plus(plus_cross(u, plus_cross(u, u, t), s), e);
}

// `e` and `b` are for one substep. A strong wave changes gamma many times over within a step, and substeps
// in the same fields follow that.
BODY Vector kicks(const ParticleGrid *grid, Vector u, Vector e, Vector b)
{
    for (int n = 0; n < grid->substeps; n++)
        u = kick(grid->higuera_cary, u, e, b, lanes_of(1));
    return u;
}

// The position a step later. Its z is in cells.
BODY Vector drift(const ParticleGrid *grid, Vector position, Vector u, lanes one_over_gamma)
{
    lanes time = grid->dt * one_over_gamma;
    return (Vector){position.x + time * u.x, position.y + time * u.y,
                    position.z + grid->dt / grid->dz * one_over_gamma * u.z};
}
