// Motion averaged over the laser's cycle: du/dt = (q/m) (E + v x B) - grad(Phi) / (2 gamma), with
// gamma^2 = 1 + u^2 + Phi, and Phi the mean square of the particle's quiver momentum.
#pragma once

#include "kernels/push/pusher.h"

typedef struct {
    lanes phi, rate;
    Vector gradient;
} Ponderomotive;

// From the gathered values, which are those of an electron.
HOST_DEVICE Ponderomotive ponderomotive_at(const lanes values[PHI_COUNT], Phase angle, lanes charge_over_mass)
{
    lanes scale = charge_over_mass * charge_over_mass;
    lanes polar[3] = {scale * values[PHI_DR], lanes_of(0), scale * values[PHI_DZ]};
    return (Ponderomotive){lanes_max(scale * values[PHI], lanes_of(0)), scale * values[PHI_RATE],
                           cartesian(polar, angle)};
}

// 1 / gamma in the middle of a kick. `u` has had half of E's, and `force` is gamma times half of Phi's.
HOST_DEVICE lanes middle_inverse_gamma(Pusher pusher, Vector before, Vector u, Vector force, lanes mass2)
{
    if (pusher != PUSHER_BORIS) // the general predictor
        return inverse_gamma(plus(u, scaled(inverse_gamma(before, mass2), force)), mass2);
    // Boris's own gamma solves a cubic: this is one of Halley's iterations on it.
    lanes gamma2 = mass2 + dot(u, u), gamma = lanes_sqrt(gamma2), work = dot(force, u);
    lanes bottom = lanes_max(gamma2 * gamma + (real)1.5 * work, (real)0.75 * gamma2 * gamma);
    return bottom / (gamma * (bottom + work));
}

// `e` and `b` are the fields times q dt / 2m, for one substep.
HOST_DEVICE Vector ponderomotive_kicks(const ParticleGrid *grid, Vector u, Vector e, Vector b,
                                       const Ponderomotive *laser)
{
    Vector force = scaled(lanes_of(-grid->dt / (real)(4 * grid->substeps)), laser->gradient);
    lanes mass2 = 1 + laser->phi;
    for (int n = 0; n < grid->substeps; n++) {
        lanes inverse = middle_inverse_gamma(grid->pusher, u, plus(u, e), force, mass2);
        u = kick(grid->pusher, u, plus(e, scaled(inverse, force)), b, mass2);
    }
    return u;
}

// 1 / gamma for the drift, with Phi carried half a step along the particle's path.
HOST_DEVICE lanes drift_inverse_gamma(const ParticleGrid *grid, Vector u, const Ponderomotive *laser)
{
    lanes rate = laser->rate + inverse_gamma(u, 1 + laser->phi) * dot(u, laser->gradient);
    return inverse_gamma(u, 1 + lanes_max(laser->phi + grid->dt / 2 * rate, lanes_of(0)));
}
