#include "common/output/openpmd_records.h"

#include "kernels/base/constants.h"

enum { BASE_UNITS = 7 };

void describe_record(Hdf5Node record, const State *state, SiPowers dimension, double steps)
{
    const double powers[BASE_UNITS] = {dimension.length, dimension.mass, dimension.time, dimension.current};
    hdf5_set_array(record, "unitDimension", H5T_NATIVE_DOUBLE, BASE_UNITS, powers);
    hdf5_set_double(record, "timeOffset", steps * state->grid.dt * UNIT_TIME);
}

double particle_lead(const State *state)
{
    return at_whole_step(&state->clock) ? 0 : 1;
}
