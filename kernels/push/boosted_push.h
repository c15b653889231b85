// The push in a boosted frame. Momenta stay the laboratory's, and the gathered fields are D and G.
#pragma once

#include "kernels/particles/range_vectors.h"
#include "kernels/push/pusher.h"

// gamma - uz, in a form that keeps its digits in a fast particle.
HOST_DEVICE lanes light_front_momentum(Vector u, lanes gamma)
{
    return lanes_select(u.z > 0, (1 + u.x * u.x + u.y * u.y) / (gamma + u.z), gamma - u.z);
}

HOST_DEVICE lanes lorentz_factor(Vector u)
{
    return lanes_sqrt(1 + dot(u, u));
}

// gamma - beta uz: the frame's time that passes in a unit of the particle's own.
HOST_DEVICE lanes frame_rate(Boost boost, Vector u)
{
    return light_front_momentum(u, lorentz_factor(u)) + boost.lag * u.z;
}

// The part of a step that lies after the laboratory's t = 0, if the step ends `ahead` steps from now.
HOST_DEVICE lanes released_share(const ParticleRange *range, int index, real ahead)
{
    lanes z = lanes_load(range->attribute[P_Z] + index);
    return lanes_clamp(range->hold.age + range->hold.age_per_cell * z + ahead, 0, 1);
}

// The laboratory's time that a particle spends in this step's fields, over dt.
HOST_DEVICE lanes exposed_steps(const ParticleGrid *grid, const ParticleRange *range, int index)
{
    if (!is_boosted(grid->boost))
        return lanes_of(1);
    Vector u = load_vector(range, P_UX, index);
    return released_share(range, index, (real)0.5) * lorentz_factor(u) / frame_rate(grid->boost, u);
}

// Higuera and Cary's kick in the frame, whose fields across z are gamma times D and G. Only the change is
// boosted back, or rounding would stir a plasma at rest by gamma^2 times its last digit.
HOST_DEVICE void accelerate_boosted(const ParticleGrid *grid, const ParticleRange *range, int index, Vector d,
                                    Vector g)
{
    const Boost boost = grid->boost;
    real half_step = boost.gamma * grid->dt / (real)(2 * grid->substeps);
    lanes along = with_own_charge(range, index, range->charge / range->mass * half_step) *
                  released_share(range, index, (real)0.5),
          across = boost.gamma * along;
    const Vector push = {across * d.x, across * d.y, along * d.z},
                 turn = {across * g.x, across * g.y, along * g.z};

    const Vector u = load_vector(range, P_UX, index);
    lanes gamma = lorentz_factor(u);
    const Vector before = {u.x, u.y, boost.gamma * (boost.lag * gamma - light_front_momentum(u, gamma))};
    Vector change = {lanes_of(0), lanes_of(0), lanes_of(0)};
    for (int n = 0; n < grid->substeps; n++)
        change = add_kick(PUSHER_HIGUERA_CARY, change, plus(before, change), push, turn, lanes_of(1));
    const Vector after = plus(before, change);
    lanes gain = dot(change, plus(before, after)) / (lorentz_factor(before) + lorentz_factor(after));
    change.z = boost.gamma * (change.z + boost.beta * gain);
    store_vector(range, P_OLD_UX, index, u);
    store_vector(range, P_UX, index, plus(u, change));
}

// The move in one step. Its z is in cells.
HOST_DEVICE Vector boosted_drift(const ParticleGrid *grid, const ParticleRange *range, int index)
{
    Vector u = load_vector(range, P_UX, index);
    lanes released = released_share(range, index, 1);
    Vector by = drift(grid, u, released / frame_rate(grid->boost, u));
    by.z += (1 - released) * range->hold.advance;
    return by;
}
