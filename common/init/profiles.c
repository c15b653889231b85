#include "common/init/profiles.h"

#include <math.h>
#include <stdlib.h>

#include "common/base/special.h"
#include "common/init/gaussian.h"
#include "common/input/lasy.h"

// With the energy of exp(-rho^2).
static double laguerre_gauss(int p, int m, double rho)
{
    return exp((lgamma(p + 1) - lgamma(p + m + 1)) / 2 - rho * rho) * pow(M_SQRT2 * rho, m) *
           laguerre(p, m, 2 * rho * rho);
}

static double flattened(int order, double rho)
{
    double sum = 0;
    for (int n = 0; n <= order; n++)
        sum += flattened_weight(order, n) * laguerre_gauss(n, 0, rho / sqrt(order + 1));
    return sum;
}

// The part of the profile that goes as exp(i n theta), at rho = r / waist.
static double harmonic_at(const LaserSettings *laser, int n, double rho)
{
    int m = abs(laser->m);
    switch (laser->profile) {
    case PROFILE_GAUSSIAN: return laguerre_gauss(0, 0, rho);
    case PROFILE_LAGUERRE_GAUSS:
        return abs(n) == m ? laguerre_gauss(laser->p, m, rho) / (m ? M_SQRT2 : 1) : 0;
    case PROFILE_DONUT: return n == -laser->m ? laguerre_gauss(laser->p, m, rho) : 0;
    case PROFILE_FLATTENED: return flattened(laser->flatness, rho);
    }
    return 0;
}

double profile_width(const LaserSettings *laser, bool far)
{
    if (laser->profile == PROFILE_FLATTENED && !laser->file.path)
        return far ? 1 : pow(laser->flatness + 1, 0.25);
    return sqrt(2 * laser->p + abs(laser->m) + 1);
}

static LaserPlane plane_of_formula(const LaserSettings *laser)
{
    enum { PER_RIPPLE = 16, PER_LENGTH = 3, LENGTHS = 5 };
    const Gaussian pulse = gaussian_of(laser);
    double order = laser->profile == PROFILE_FLATTENED ? laser->flatness : 0;
    double ripples = profile_width(laser, true), reach = (4 + ripples) * sqrt(order + 1);
    double duration = laser->length / SPEED_OF_LIGHT;
    LaserPlane plane = {.modes = laser->modes,
                        .nr = (int)(reach * ripples * PER_RIPPLE),
                        .nt = 2 * LENGTHS * PER_LENGTH + 1,
                        .dr = laser->waist / (ripples * PER_RIPPLE),
                        .t_first = -LENGTHS * duration,
                        .dt = duration / PER_LENGTH,
                        .omega = pulse.k0 / UNIT_TIME};
    double norm = hypot(cabs(pulse.px), cabs(pulse.py));
    plane.px = pulse.px / norm;
    plane.py = pulse.py / norm;
    plane_allocate(&plane);
    for (int n = 1 - plane.modes; n < plane.modes; n++)
        for (int k = 0; k < plane.nr; k++) {
            double complex across = pulse.a0 * pulse.k0 * UNIT_E * norm *
                                    harmonic_at(laser, n, k * plane.dr / laser->waist) *
                                    cexp(-I * n * laser->orientation);
            for (int i = 0; i < plane.nt; i++)
                plane_series(&plane, n, k)[i] =
                    across * gaussian_envelope(&pulse, (plane.t_first + i * plane.dt) / UNIT_TIME);
        }
    return plane;
}

LaserPlane pulse_plane(const LaserSettings *laser)
{
    if (!laser->file.path)
        return plane_of_formula(laser);
    LaserPlane plane = lasy_read(laser->file.path);
    for (double complex *value = plane.values; value < plane_series(&plane, plane.modes, 0); value++)
        *value *= laser->scale * cexp(-I * laser->phase);
    return plane;
}
