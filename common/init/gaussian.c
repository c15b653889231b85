#include "common/init/gaussian.h"

#include <math.h>

#include "kernels/base/constants.h"

bool is_plain_gaussian(const LaserSettings *settings)
{
    return !settings->file.path && settings->profile == PROFILE_GAUSSIAN && settings->gdd == 0 &&
           settings->tod == 0;
}

Gaussian gaussian_of(const LaserSettings *settings)
{
    double focus = settings->direction == FORWARD ? settings->focus : 2 * settings->z - settings->focus;
    return (Gaussian){.a0 = settings->a0,
                      .k0 = laser_wavenumber(settings),
                      .waist = settings->waist / UNIT_LENGTH,
                      .length = settings->length / UNIT_LENGTH,
                      .z = settings->z / UNIT_LENGTH,
                      .focus = focus / UNIT_LENGTH,
                      .phase = settings->phase,
                      .px = settings->circular ? 1 : cos(settings->polarization),
                      .py = settings->circular ? I : sin(settings->polarization),
                      .direction = direction_sign(settings->direction)};
}

double gaussian_rayleigh_length(const Gaussian *pulse)
{
    return pulse->k0 * pulse->waist * pulse->waist / 2;
}

Beam gaussian_beam(const Gaussian *pulse, double r, double z)
{
    double rayleigh = gaussian_rayleigh_length(pulse), rho2 = pow(r / pulse->waist, 2);
    double complex inverse_q = 1 / (1 + I * (z - pulse->focus) / rayleigh);
    double complex value = inverse_q * cexp(-rho2 * inverse_q);
    return (Beam){value, value * I / rayleigh * inverse_q * (rho2 * inverse_q - 1)};
}

double complex gaussian_envelope(const Gaussian *pulse, double xi)
{
    return cexp(-pow(xi / pulse->length, 2) - I * pulse->phase);
}

double gaussian_offset(const Gaussian *pulse, const Grid *grid, double z)
{
    return pulse->direction * (grid->periodic ? remainder(z - pulse->z, grid->nz * grid->dz) : z - pulse->z);
}

double pulse_taper(const Grid *grid, double z)
{
    return layer_taper(grid, (z - grid->z_min) / grid->dz);
}
