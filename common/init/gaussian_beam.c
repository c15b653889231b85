// Phase space is filled by Halton's sequence, shifted by the seed. Its noise falls nearly as 1 / count, and
// that of random points only as the root of that.
#include "common/init/gaussian_beam.h"

#include <math.h>

#include "kernels/base/random.h"

// The lowest bases are the most even, and go to what sets the field.
enum { RADIUS, LENGTHWISE, ANGLE_OF_PLACE, MOMENTUM, ANGLE_OF_MOMENTUM, ENERGY_OFFSET, DIMENSIONS };
static const int BASES[DIMENSIONS] = {2, 3, 5, 7, 11, 13};

// Between 0 and 1.
static double halton(int dimension, int64_t index, double shift)
{
    double sum = shift, digit = 1;
    for (int base = BASES[dimension]; index > 0; index /= base) {
        digit /= base;
        sum += digit * (double)(index % base);
    }
    return fmax(sum - floor(sum), 0x1p-53);
}

// The normal deviate that this share lies below: Newton's method on the logarithm of the nearer tail.
static double normal_quantile(double share)
{
    double tail = fmin(share, 1 - share), x = sqrt(-2 * log(2 * tail));
    for (int n = 0; n < 4; n++) {
        double beyond = erfc(x * M_SQRT1_2) / 2;
        x += log(beyond / tail) * beyond * sqrt(2 * M_PI) * exp(x * x / 2);
    }
    return share < 0.5 ? -x : x;
}

BeamParticle gaussian_beam_particle(const BeamSettings *beam, uint64_t seed, int species, int64_t index)
{
    const Random shifts[2] = {random_uniform(seed, RANDOM_BEAM, particle_id(species, 0)),
                              random_uniform(seed, RANDOM_BEAM, particle_id(species, 1))};
    double point[DIMENSIONS], place[2], momentum[2];
    for (int d = 0; d < DIMENSIONS; d++)
        point[d] = halton(d, index, shifts[d / 4].value[d % 4]);
    normal_pair(point[RADIUS], point[ANGLE_OF_PLACE], place);
    normal_pair(point[MOMENTUM], point[ANGLE_OF_MOMENTUM], momentum);

    double spread = beam->energy_spread.absolute + beam->energy_spread.relative * beam->energy;
    double excess = fmax(0, beam->energy + spread * normal_quantile(point[ENERGY_OFFSET])) /
                    (particle_mass(beam->particle) * ELECTRON_REST_ENERGY);
    double ux = beam->emittance / beam->sigma_r * momentum[0],
           uy = beam->emittance_y / beam->sigma_y * momentum[1];
    double uz = direction_sign(beam->direction) * sqrt(fmax(0, excess * (excess + 2) - ux * ux - uy * uy));
    double back = uz != 0 ? (beam->focus - beam->z) / uz : 0; // from the focus, in a straight line
    return (BeamParticle){{beam->sigma_r * place[0] - back * ux, beam->sigma_y * place[1] - back * uy,
                           beam->z + beam->sigma_z * normal_quantile(point[LENGTHWISE])},
                          {ux, uy, uz},
                          beam->charge / ELEMENTARY_CHARGE / (double)beam->count};
}
