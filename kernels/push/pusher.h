// The equations of motion. Momentum is u = gamma beta.
#pragma once

#include "kernels/fields/maxwell.h"
#include "kernels/particles/shape.h"

HOST_DEVICE lanes dot(Vector a, Vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

HOST_DEVICE Vector scaled(lanes factor, Vector a)
{
    return (Vector){factor * a.x, factor * a.y, factor * a.z};
}

HOST_DEVICE Vector plus(Vector a, Vector b)
{
    return (Vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

HOST_DEVICE Vector minus(Vector a, Vector b)
{
    return (Vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

// a + b x c
HOST_DEVICE Vector plus_cross(Vector a, Vector b, Vector c)
{
    return (Vector){a.x + b.y * c.z - b.z * c.y, a.y + b.z * c.x - b.x * c.z, a.z + b.x * c.y - b.y * c.x};
}

// From (r, theta, z) components.
HOST_DEVICE Vector cartesian(const lanes polar[3], Phase angle)
{
    Phase turned = phase_turn((Phase){polar[0], polar[1]}, angle);
    return (Vector){turned.cos, turned.sin, polar[2]};
}

// `factor` is the slot's cos(m theta) or sin(m theta).
HOST_DEVICE void add_slot(lanes field[FIELD_COUNT], lanes factor, const lanes slot[FIELD_COUNT])
{
    FOR_UNROLLED (int c = 0; c < FIELD_COUNT; c++)
        field[c] += factor * slot[c];
}

// E and B at an angle, from their slots: slot_fields[slot * FIELD_COUNT + component].
HOST_DEVICE void sum_modes(int modes, const lanes *slot_fields, Phase angle, Vector *e, Vector *b)
{
    lanes field[FIELD_COUNT];
    FOR_UNROLLED (int c = 0; c < FIELD_COUNT; c++)
        field[c] = slot_fields[c];
    Phase phase = angle;
    for (int m = 1; m < modes; m++) {
        add_slot(field, phase.cos, slot_fields + cos_slot(m) * FIELD_COUNT);
        add_slot(field, phase.sin, slot_fields + sin_slot(m) * FIELD_COUNT);
        phase = phase_turn(phase, angle);
    }
    *e = cartesian(field + E_R, angle);
    *b = cartesian(field + B_R, angle);
}

// `mass2` is 1, or 1 + Phi in a laser's envelope.
HOST_DEVICE lanes inverse_gamma(Vector u, lanes mass2)
{
    return 1 / lanes_sqrt(mass2 + dot(u, u));
}

// Boris turns u at the gamma that it has. Higuera and Cary take that of the mean of u before and after.
HOST_DEVICE lanes turning_gamma2(Pusher pusher, Vector u, Vector b, lanes mass2)
{
    lanes gamma2 = mass2 + dot(u, u);
    if (pusher == PUSHER_BORIS)
        return gamma2;
    lanes b2 = dot(b, b), along = dot(b, u), half = (gamma2 - b2) * (real)0.5;
    return half + lanes_sqrt(half * half + mass2 * b2 + along * along);
}

// Half of E's push, B's rotation, and the other half. `e` and `b` are the fields times q dt / 2m.
// With t = b / gamma, the rotation adds (u + u x t) x 2t / (1 + t^2). Returns `sum` plus the change of u.
HOST_DEVICE Vector add_kick(Pusher pusher, Vector sum, Vector u, Vector e, Vector b, lanes mass2)
{
    u = plus(u, e);
    lanes gamma2 = turning_gamma2(pusher, u, b, mass2);
    Vector half_turned = plus_cross(scaled(lanes_sqrt(gamma2), u), u, b);
    return plus_cross(plus(plus(sum, e), e), half_turned, scaled(2 / (gamma2 + dot(b, b)), b));
}

HOST_DEVICE Vector kick(Pusher pusher, Vector u, Vector e, Vector b, lanes mass2)
{
    return add_kick(pusher, u, u, e, b, mass2);
}

// `e` and `b` are for one substep. A strong wave changes gamma many times over within a step, and substeps
// in the same fields follow that.
HOST_DEVICE Vector kicks(const ParticleGrid *grid, Vector u, Vector e, Vector b)
{
    for (int n = 0; n < grid->substeps; n++)
        u = kick(grid->pusher, u, e, b, lanes_of(1));
    return u;
}

// The move in one step. Its z is in cells.
HOST_DEVICE Vector drift(const ParticleGrid *grid, Vector u, lanes one_over_gamma)
{
    lanes time = grid->dt * one_over_gamma;
    return (Vector){time * u.x, time * u.y, grid->dt / grid->dz * one_over_gamma * u.z};
}

// Kahan's sum: `rest` carries what rounding took from the position, from one move to the next.
HOST_DEVICE Vector moved_with_rest(Vector position, Vector move, Vector *rest)
{
    Vector wanted = plus(move, *rest), moved = plus(position, wanted);
    *rest = minus(wanted, minus(moved, position));
    return moved;
}
