// The push in a boosted frame. Momenta stay the laboratory's, and the gathered fields are D and G.
#pragma once

#include "kernels/particles/range_vectors.h"
#include "kernels/push/ponderomotive.h"

// Below, `mass2` is 1, or 1 + Phi in a laser's envelope.
HOST_DEVICE lanes lorentz_factor(Vector u, lanes mass2)
{
    return lanes_sqrt(mass2 + dot(u, u));
}

// gamma - uz, in a form that keeps its digits in a fast particle.
HOST_DEVICE lanes light_front_momentum(Vector u, lanes gamma, lanes mass2)
{
    return lanes_select(u.z > 0, (mass2 + u.x * u.x + u.y * u.y) / (gamma + u.z), gamma - u.z);
}

// gamma - beta uz, which the momentum is divided by in dx / dtau.
HOST_DEVICE lanes frame_rate(Boost boost, Vector u, lanes mass2)
{
    return light_front_momentum(u, lorentz_factor(u, mass2), mass2) + boost.lag * u.z;
}

// The laboratory's time that passes for a particle in a unit of the frame's.
HOST_DEVICE lanes lab_pace(Boost boost, Vector u)
{
    return lorentz_factor(u, lanes_of(1)) / frame_rate(boost, u, lanes_of(1));
}

HOST_DEVICE lanes_mask moves_while_held(const ParticleRange *range, int index)
{
    return lanes_load(range->attribute[P_UZ] + index) > range->hold.least_uz;
}

// The part of a step that lies after the run's start, if the step ends `ahead` steps from now.
HOST_DEVICE lanes released_share(const ParticleRange *range, int index, real ahead)
{
    lanes z = lanes_load(range->attribute[P_Z] + index);
    lanes age = range->hold.age + range->hold.age_per_cell * z;
    return lanes_clamp(lanes_select(moves_while_held(range, index), age, range->hold.faster * age) + ahead, 0,
                       1);
}

// The laboratory's time that a particle spends in this step's fields, over dt.
HOST_DEVICE lanes exposed_steps(const ParticleGrid *grid, const ParticleRange *range, int index)
{
    if (!is_boosted(grid->boost))
        return lanes_of(1);
    Vector u = load_vector(range, P_UX, index);
    return released_share(range, index, (real)0.5) * lab_pace(grid->boost, u);
}

// Higuera and Cary's kick in the frame, whose fields across z are gamma times D and G. Only the change is
// boosted back, or rounding would stir a plasma at rest by gamma^2 times its last digit.
// `impulse` is q dtau / m.
HOST_DEVICE Vector boosted_kick(const ParticleGrid *grid, Vector u, lanes impulse, Vector d, Vector g,
                                lanes mass2)
{
    const Boost boost = grid->boost;
    lanes along = impulse * (boost.gamma / (real)(2 * grid->substeps)), across = boost.gamma * along;
    const Vector push = {across * d.x, across * d.y, along * d.z},
                 turn = {across * g.x, across * g.y, along * g.z};
    lanes gamma = lorentz_factor(u, mass2);
    const Vector before = {u.x, u.y,
                           boost.gamma * (boost.lag * gamma - light_front_momentum(u, gamma, mass2))};
    Vector change = {lanes_of(0), lanes_of(0), lanes_of(0)};
    for (int n = 0; n < grid->substeps; n++)
        change = add_kick(PUSHER_HIGUERA_CARY, change, plus(before, change), push, turn, mass2);
    const Vector after = plus(before, change);
    lanes gain =
        dot(change, plus(before, after)) / (lorentz_factor(before, mass2) + lorentz_factor(after, mass2));
    change.z = boost.gamma * (change.z + boost.beta * gain);
    return plus(u, change);
}

// du/dtau = -grad(Phi) / 2 (gamma - beta uz), by the midpoint rule. The gradient is at the laboratory's fixed
// time.
HOST_DEVICE Vector boosted_ponderomotive_kick(Boost boost, Vector u, lanes time, const Ponderomotive *laser)
{
    Vector force = laser->gradient;
    force.z -= boost.beta * laser->rate;
    force = scaled(time * (real)-0.5, force);
    lanes mass2 = 1 + laser->phi;
    const Vector middle = plus(u, scaled((real)0.5 / frame_rate(boost, u, mass2), force));
    return plus(u, scaled(1 / frame_rate(boost, middle, mass2), force));
}

// The momentum after `time` in the gathered fields. `laser` is read only with an envelope, whose kick comes
// in two halves.
HOST_DEVICE Vector boosted_kicks(const ParticleGrid *grid, Vector u, lanes charge_over_mass, lanes time,
                                 Vector d, Vector g, const Ponderomotive *laser)
{
    if (!grid->envelope)
        return boosted_kick(grid, u, charge_over_mass * time, d, g, lanes_of(1));
    u = boosted_ponderomotive_kick(grid->boost, u, time / 2, laser);
    u = boosted_kick(grid, u, charge_over_mass * time, d, g, 1 + laser->phi);
    return boosted_ponderomotive_kick(grid->boost, u, time / 2, laser);
}

HOST_DEVICE void accelerate_boosted(const ParticleGrid *grid, const ParticleRange *range, int index, Vector d,
                                    Vector g, const Ponderomotive *laser)
{
    const Vector u = load_vector(range, P_UX, index);
    lanes time = grid->dt * released_share(range, index, (real)0.5);
    store_vector(range, P_OLD_UX, index, u);
    store_vector(range, P_UX, index,
                 boosted_kicks(grid, u, with_own_charge(range, index, range->charge / range->mass), time, d,
                               g, laser));
}

// 1 / (gamma - beta uz) for a move that takes `time`, with Phi carried half-way along it.
HOST_DEVICE lanes inverse_frame_rate(const ParticleGrid *grid, Vector u, real time,
                                     const Ponderomotive *laser)
{
    if (!grid->envelope)
        return 1 / frame_rate(grid->boost, u, lanes_of(1));
    lanes rate = laser->rate + dot(u, laser->gradient) / frame_rate(grid->boost, u, 1 + laser->phi);
    return 1 / frame_rate(grid->boost, u, 1 + lanes_max(laser->phi + time / 2 * rate, lanes_of(0)));
}

// The move in one step. Its z is in cells. With an envelope it also sets what the deposit of chi takes for 1
// / gamma.
HOST_DEVICE Vector boosted_drift(const ParticleGrid *grid, const ParticleRange *range, int index,
                                 const Ponderomotive *laser)
{
    Vector u = load_vector(range, P_UX, index);
    lanes released = released_share(range, index, 1),
          inverse = released * inverse_frame_rate(grid, u, grid->dt, laser);
    if (grid->envelope)
        lanes_store(range->attribute[P_INVERSE_GAMMA] + index, inverse);
    Vector by = drift(grid, u, inverse);
    by.z += lanes_select(moves_while_held(range, index), 1 - released, lanes_of(0)) * range->hold.advance;
    return by;
}
