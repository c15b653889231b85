// Every mesh is in SI at the middles of the deck's cells: readers expect one uniform grid,
// with its first row at r = dr / 2.
#include "common/output/openpmd_records.h"

#include <math.h>
#include <stdlib.h>

#include "common/base/text.h"
#include "common/diagnostics/box.h"
#include "common/diagnostics/density.h"
#include "common/diagnostics/derived.h"
#include "common/diagnostics/uniform_rows.h"
#include "common/state/split.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

enum { AXES = 2, BOUNDARIES = 2 * AXES, VECTOR_SIZE = 3 };

static void describe_solver(Hdf5Node meshes, const SolverSettings *solver)
{
    char *orders = text_format("exponential in time; staggered differences of order %d in z and %d in r",
                               solver->order_z, solver->order_r);
    hdf5_set_text(meshes, "fieldSolver", "other");
    hdf5_set_text(meshes, "fieldSolverParameters", orders);
    free(orders);
    hdf5_set_text(meshes, "chargeCorrection", "other");
    hdf5_set_text(meshes, "chargeCorrectionParameters", "transverse Poisson correction of J; period=1");

    static const char *const FILTERS[] = {
        [FILTER_LOWPASS] = "lowpass", [FILTER_BINOMIAL] = "binomial", [FILTER_NONE] = "none"};
    char *filter = text_format("axis=z;filter=%s;compensate=%s", FILTERS[solver->filter],
                               solver->compensate ? "yes" : "no");
    hdf5_set_text(meshes, "currentSmoothing", "other");
    hdf5_set_text(meshes, "currentSmoothingParameters", filter);
    free(filter);
}

// In the order: axis, wall, lower end, upper end.
static void describe_boundaries(Hdf5Node meshes, const GridSettings *grid)
{
    bool reflecting = grid->r_boundary == R_REFLECTING, periodic = grid->z_boundary == Z_PERIODIC;
    const char *field_end = periodic ? "periodic" : "open",
               *particle_end = periodic ? "periodic" : "absorbing";
    const char *const fields[BOUNDARIES] = {"other", reflecting ? "reflecting" : "open", field_end,
                                            field_end};
    const char *const particles[BOUNDARIES] = {"other", "absorbing", particle_end, particle_end};
    const char *const remarks[BOUNDARIES] = {"axis", "none", "none", "none"};
    hdf5_set_texts(meshes, "fieldBoundary", BOUNDARIES, fields);
    hdf5_set_texts(meshes, "fieldBoundaryParameters", BOUNDARIES, remarks);
    hdf5_set_texts(meshes, "particleBoundary", BOUNDARIES, particles);
    hdf5_set_texts(meshes, "particleBoundaryParameters", BOUNDARIES, remarks);
}

static void describe_mesh(Hdf5Node record, const State *state, int mode_count, SiPowers dimension,
                          double steps)
{
    const Grid *grid = &state->grid;
    const char *const labels[AXES] = {"r", "z"};
    const double spacing[AXES] = {grid->dr * UNIT_LENGTH, grid->dz * UNIT_LENGTH};
    const double offset[AXES] = {0, state_box(state).z_min * UNIT_LENGTH};
    char *modes = text_format("m=%d;imag=+", mode_count);
    describe_record(record, state, dimension, steps);
    hdf5_set_text(record, "geometry", "thetaMode");
    hdf5_set_text(record, "geometryParameters", modes);
    hdf5_set_text(record, "dataOrder", "C");
    hdf5_set_texts(record, "axisLabels", AXES, labels);
    hdf5_set_array(record, "gridSpacing", H5T_NATIVE_DOUBLE, AXES, spacing);
    hdf5_set_array(record, "gridGlobalOffset", H5T_NATIVE_DOUBLE, AXES, offset);
    hdf5_set_double(record, "gridUnitSI", 1);
    hdf5_set_text(record, "fieldSmoothing", "none");
    free(modes);
}

// One quantity on the primary nodes.
typedef struct {
    const FieldArray *parts; // the real part, then the imaginary one if there are two
    int part_count;
    bool polar; // an r or theta component
    double unit_si;
} MeshComponent;

// As h5py reads complex numbers. The caller closes it.
static hid_t complex_type(Hdf5Node node)
{
    hid_t type = hdf5_check(node, NULL, H5Tcreate(H5T_COMPOUND, 2 * sizeof(double)));
    hdf5_check(node, NULL, H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE));
    hdf5_check(node, NULL, H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE));
    return type;
}

static void fill_plane(const State *state, MeshComponent component, int slot, double *plane)
{
    const Grid *grid = &state->grid;
    double *values = allocate((size_t)grid->nz, sizeof *values);
    for (int part = 0; part < component.part_count; part++) {
        FieldArray own = field_slot(&component.parts[part], slot), whole = global_rows(grid, &own, grid->nr);
        for (int row = 0; row < state->deck->grid.nr && comm_is_root(); row++) {
            uniform_row(grid, &whole, axis_parity(slot_mode(slot), component.polar), row, values);
            for (int i = 0; i < grid->nz; i++)
                plane[((ptrdiff_t)row * grid->nz + i) * component.part_count + part] =
                    component.unit_si * values[i];
        }
        field_free(&whole);
    }
    free(values);
}

// Writes the box's part of the arrays. The caller releases the dataset.
static Hdf5Node write_component(Hdf5Node parent, const char *name, const State *state, hid_t type,
                                MeshComponent component)
{
    const GridSettings *box = &state->deck->grid;
    const hsize_t shape[] = {(hsize_t)component.parts->slots, (hsize_t)box->nr, (hsize_t)box->nz};
    Hdf5Node dataset = hdf5_create_dataset(parent, name, type, 3, shape, H5P_DEFAULT);
    double *plane = allocate_untouched(shape[1] * shape[2] * (size_t)component.part_count, sizeof *plane);
    for (int slot = 0; slot < component.parts->slots; slot++) {
        fill_plane(state, component, slot, plane);
        const hsize_t start[] = {(hsize_t)slot, 0, 0}, count[] = {1, shape[1], shape[2]};
        hdf5_write(dataset, type, start, count, plane);
    }
    free(plane);
    const double middle_of_cell[AXES] = {0.5, 0.5};
    hdf5_set_array(dataset, "position", H5T_NATIVE_DOUBLE, AXES, middle_of_cell);
    hdf5_set_double(dataset, "unitSI", 1);
    return dataset;
}

static void write_vector(Hdf5Node meshes, const char *name, Simulation *sim, QuantityId first,
                         SiPowers dimension, double steps)
{
    State *state = sim->state;
    static const char *const NAMES[VECTOR_SIZE] = {"r", "t", "z"};
    Hdf5Node record = hdf5_create_group(meshes, name);
    describe_mesh(record, state, state->grid.modes, dimension, steps);
    for (int c = 0; c < VECTOR_SIZE; c++) {
        const Quantity quantity = state_quantity(state, first + c);
        FieldArray centred = nodal_quantity(sim, quantity);
        const MeshComponent component = {&centred, 1, quantity.parity < 0, quantity.unit_si};
        hdf5_release(write_component(record, NAMES[c], state, H5T_NATIVE_DOUBLE, component));
        field_free(&centred);
    }
    hdf5_release(record);
}

static void write_rho(Hdf5Node meshes, Simulation *sim)
{
    State *state = sim->state;
    FieldArray rho = total_charge_density(sim);
    Hdf5Node record = write_component(meshes, "rho", state, H5T_NATIVE_DOUBLE,
                                      (MeshComponent){&rho, 1, false, UNIT_CHARGE_DENSITY});
    describe_mesh(record, state, state->grid.modes, (SiPowers){.length = -3, .time = 1, .current = 1},
                  particle_lead(state));
    hdf5_release(record);
    field_free(&rho);
}

// With the attributes of openPMD's LaserEnvelope extension. Its polarization has unit length, and ours is
// (1, i) if circular, so the mesh takes up that length.
static void write_envelope(Hdf5Node meshes, const State *state)
{
    const LaserSettings *laser = deck_envelope(state->deck);
    const double linear[AXES][2] = {{cos(laser->polarization), 0}, {sin(laser->polarization), 0}};
    const double circular[AXES][2] = {{M_SQRT1_2, 0}, {0, M_SQRT1_2}};
    double modulus_over_a0 = laser->circular ? M_SQRT2 : 1;
    FieldArray parts[2];
    laser_envelope(state, state->grid.rows, parts);
    hid_t type = complex_type(meshes);
    Hdf5Node record = write_component(meshes, "laserEnvelope", state, type,
                                      (MeshComponent){parts, 2, false, modulus_over_a0});
    describe_mesh(record, state, 1, (SiPowers){0}, envelope_is_ahead(&state->clock) ? 1 : 0);
    hdf5_set_text(record, "envelopeField", "normalized_vector_potential");
    hdf5_set_double(record, "angularFrequency",
                    2 * M_PI * SPEED_OF_LIGHT / laser->wavelength + state->carrier_shift / UNIT_TIME);
    hdf5_set_array(record, "polarization", type, AXES, laser->circular ? circular : linear);
    hdf5_set_double(record, "modulusOverA0", modulus_over_a0);
    hdf5_release(record);
    H5Tclose(type);
    field_free(&parts[0]);
    field_free(&parts[1]);
}

void write_meshes(Hdf5Node meshes, Simulation *sim, const OutputSettings *output)
{
    State *state = sim->state;
    describe_solver(meshes, &state->deck->solver);
    describe_boundaries(meshes, &state->deck->grid);

    if (output->e)
        write_vector(meshes, "E", sim, Q_ER, (SiPowers){.length = 1, .mass = 1, .time = -3, .current = -1},
                     0);
    if (output->b)
        write_vector(meshes, "B", sim, Q_BR, (SiPowers){.mass = 1, .time = -2, .current = -1}, 0);
    if (output->j)
        write_vector(meshes, "J", sim, Q_JR, (SiPowers){.length = -2, .current = 1},
                     current_is_ahead(&state->clock) ? 0.5 : -0.5);
    if (output->rho)
        write_rho(meshes, sim);
    if (output->envelope)
        write_envelope(meshes, state);
}
