// Particles, in SI. Charge, mass and momentum are those of one real particle.
#include "common/output/openpmd_records.h"

#include <stdlib.h>

#include "common/diagnostics/selection.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

enum { VECTOR_SIZE = 3 };
static const char *const COMPONENT_NAMES[VECTOR_SIZE] = {"x", "y", "z"};
static const SiPowers OF_LENGTH = {.length = 1}, NO_DIMENSION = {0};

// How a record's value for a macro-particle follows from the weighting.
typedef enum { UNWEIGHTED, PER_REAL_PARTICLE, PER_MACRO_PARTICLE } Weighting;

// Also releases the record.
static void finish_record(Hdf5Node record, const State *state, SiPowers dimension, double steps,
                          Weighting weighting)
{
    const uint32_t macro_weighted = weighting == PER_MACRO_PARTICLE;
    describe_record(record, state, dimension, steps);
    hdf5_set_scalar(record, "macroWeighted", H5T_NATIVE_UINT32, &macro_weighted);
    hdf5_set_double(record, "weightingPower", weighting == UNWEIGHTED ? 0 : 1);
    hdf5_release(record);
}

static Hdf5Node create_component(Hdf5Node parent, const char *name, hid_t type, hsize_t count)
{
    Hdf5Node dataset = hdf5_create_dataset(parent, name, type, 1, &count, H5P_DEFAULT);
    hdf5_set_double(dataset, "unitSI", 1);
    return dataset;
}

static Hdf5Node write_constant(Hdf5Node parent, const char *name, const Selection *selection, double value)
{
    const uint64_t count = selection->count;
    Hdf5Node group = hdf5_create_group(parent, name);
    hdf5_set_double(group, "value", value);
    hdf5_set_array(group, "shape", H5T_NATIVE_UINT64, 1, &count);
    hdf5_set_double(group, "unitSI", 1);
    return group;
}

// Strip by strip, from the rank that owns it.
static Hdf5Node write_attribute(Hdf5Node parent, const char *name, const Selection *selection, int attribute,
                                double unit_si)
{
    _Static_assert(sizeof(double) == sizeof(uint64_t), "ids and values share a buffer");
    hid_t type = attribute == P_ID ? H5T_NATIVE_UINT64 : H5T_NATIVE_DOUBLE;
    Hdf5Node dataset = create_component(parent, name, type, selection->count);
    void *values = allocate(selection->longest_strip, sizeof(double));
    hsize_t start = 0;
    for (int strip = 0, owner = 0; strip < selection->strips; strip++) {
        while (state_strips(selection->state, owner).end <= state_first_tile(selection->state) + strip)
            owner++;
        hsize_t count = selection->strip_count[strip];
        selection_read(selection, strip, attribute, unit_si, values);
        comm_fetch(owner, values, count * sizeof(double));
        if (count > 0)
            hdf5_write(dataset, type, &start, &count, values);
        start += count;
    }
    free(values);
    return dataset;
}

// `first` is the x component, which the other two follow.
static Hdf5Node write_vector(Hdf5Node parent, const char *name, const Selection *selection, Attribute first,
                             double unit_si)
{
    Hdf5Node record = hdf5_create_group(parent, name);
    for (int c = 0; c < VECTOR_SIZE; c++)
        hdf5_release(write_attribute(record, COMPONENT_NAMES[c], selection, (int)first + c, unit_si));
    return record;
}

static Hdf5Node write_zero_offset(Hdf5Node parent, const Selection *selection)
{
    Hdf5Node record = hdf5_create_group(parent, "positionOffset");
    for (int c = 0; c < VECTOR_SIZE; c++)
        hdf5_release(write_constant(record, COMPONENT_NAMES[c], selection, 0));
    return record;
}

static void write_patch_count(Hdf5Node buffers, const char *name, const State *state, uint64_t count)
{
    Hdf5Node dataset = create_component(buffers, name, H5T_NATIVE_UINT64, 1);
    hdf5_write(dataset, H5T_NATIVE_UINT64, NULL, NULL, &count);
    describe_record(dataset, state, NO_DIMENSION, 0);
    hdf5_release(dataset);
}

static void write_patch_vector(Hdf5Node buffers, const char *name, const State *state,
                               const double lengths[VECTOR_SIZE])
{
    Hdf5Node record = hdf5_create_group(buffers, name);
    describe_record(record, state, OF_LENGTH, 0);
    for (int c = 0; c < VECTOR_SIZE; c++) {
        const double value = lengths[c] * UNIT_LENGTH;
        Hdf5Node dataset = create_component(record, COMPONENT_NAMES[c], H5T_NATIVE_DOUBLE, 1);
        hdf5_write(dataset, H5T_NATIVE_DOUBLE, NULL, NULL, &value);
        hdf5_release(dataset);
    }
    hdf5_release(record);
}

// One patch covers the whole box.
static void write_buffers(Hdf5Node group, const Selection *selection)
{
    const State *state = selection->state;
    const Box box = state_box(state);
    Hdf5Node buffers = hdf5_create_group(group, "particlePatches");
    write_patch_count(buffers, "numParticles", state, selection->count);
    write_patch_count(buffers, "numParticlesOffset", state, 0);
    write_patch_vector(buffers, "offset", state, (const double[]){-box.r_max, -box.r_max, box.z_min});
    write_patch_vector(buffers, "extent", state, (const double[]){2 * box.r_max, 2 * box.r_max, box.length});
    hdf5_release(buffers);
}

static void describe_species(Hdf5Node group, const SolverSettings *solver)
{
    hdf5_set_double(group, "particleShape", solver->shape);
    hdf5_set_text(group, "currentDeposition", "other");
    hdf5_set_text(group, "particlePush", solver->pusher == PUSHER_BORIS ? "Boris" : "other");
    if (solver->pusher == PUSHER_HIGUERA_CARY)
        hdf5_set_text(group, "particlePushParameters", "Higuera-Cary");
    hdf5_set_text(group, "particleInterpolation", "momentumConserving");
    hdf5_set_text(group, "particleSmoothing", solver->compensate ? "other" : "none");
    if (solver->compensate)
        hdf5_set_text(group, "particleSmoothingParameters", "axis=z;shape compensation");
}

void write_species(Hdf5Node group, const State *state, int species, const Formula *select)
{
    const SpeciesSettings *settings = &state->deck->species[species];
    double charge = settings->charge * ELEMENTARY_CHARGE, mass = settings->mass * ELECTRON_MASS;
    double lead = particle_lead(state);
    Selection selection = selection_create(state, species, select);

    describe_species(group, &state->deck->solver);
    finish_record(write_vector(group, "position", &selection, P_X, UNIT_LENGTH), state, OF_LENGTH, lead,
                  UNWEIGHTED);
    finish_record(write_zero_offset(group, &selection), state, OF_LENGTH, lead, UNWEIGHTED);
    finish_record(write_vector(group, "momentum", &selection, P_UX, mass * SPEED_OF_LIGHT), state,
                  (SiPowers){.length = 1, .mass = 1, .time = -1}, lead - 0.5, PER_REAL_PARTICLE);
    finish_record(write_attribute(group, "weighting", &selection, P_WEIGHT, UNIT_WEIGHT), state, NO_DIMENSION,
                  0, PER_MACRO_PARTICLE);
    finish_record(write_attribute(group, "id", &selection, P_ID, 1), state, NO_DIMENSION, 0, UNWEIGHTED);
    finish_record(state->species[species].tiles.lasting & ATTRIBUTE_BIT(P_CHARGE_STATE)
                      ? write_attribute(group, "charge", &selection, P_CHARGE_STATE, charge)
                      : write_constant(group, "charge", &selection, charge),
                  state, (SiPowers){.time = 1, .current = 1}, 0, PER_REAL_PARTICLE);
    finish_record(write_constant(group, "mass", &selection, mass), state, (SiPowers){.mass = 1}, 0,
                  PER_REAL_PARTICLE);
    write_buffers(group, &selection);
    selection_free(&selection);
}
