#include "common/step/correct.h"

#include <math.h>

#include "common/step/graph.h"

// Near the axis mode m goes as r^m, or as r^(m - 1) in a polar component, and the first two rows are at radii
// in the ratio 1 to 3.
static void smooth_axis(FieldArray *array, bool polar)
{
    for (int slot = 1; slot < array->slots; slot++) {
        FieldArray first = field_one_row(array, slot, 0), second = field_one_row(array, slot, 1);
        field_zero(&first);
        field_add(&first, (real)pow(3, polar - slot_mode(slot)), &second);
    }
}

void filter_deposit(const Solver *solver, const Stencil *filter, bool polar, FieldArray *deposited,
                    FieldArray *out)
{
    exchange_guard_cells(deposited, solver->maxwell.periodic);
    apply_along_z(filter, deposited, out);
    if (solver->settings->axis_smoothing)
        smooth_axis(out, polar);
}

void filter_density(Simulation *sim, FieldArray *deposited, FieldArray *out)
{
    filter_deposit(sim->solver, &sim->solver->axial.filter, false, deposited, out);
}

void add_planar_divergence(const Maxwell *maxwell, const FieldArray *radial, const FieldArray *azimuthal,
                           FieldArray *out)
{
    apply_along_r(maxwell->radial[DIVERGENCE], radial, 1, out);
    add_theta_derivative(out, 1, maxwell->inverse_r[0], azimuthal);
}

static void remove_axis_vortex(Solver *solver, const FieldArray *azimuthal)
{
    FieldArray near_axis = field_slot(azimuthal, 0), vortex = field_slot(&solver->spare, 0);
    near_axis.rows = vortex.rows = solver->axis_vortex.rows;
    apply_along_r(&solver->axis_vortex, &near_axis, 0, &vortex);
    field_add(&near_axis, -1, &vortex);
}

// Jz conserves charge along z as deposited. In the plane, J loses the gradient of the phi that solves
// div grad phi = rho_xy + div J.
static void correct(void *arguments)
{
    GraphArguments *given = arguments;
    Solver *solver = given->solver;
    const Maxwell *maxwell = &solver->maxwell;
    FieldArray *raw = &given->arrays[Q_RAW_JR], *current = &given->arrays[Q_JR], *phi = &solver->spare;
    const AxialStencils *axial = &solver->axial;
    filter_deposit(solver, &axial->filter_planar, true, &raw[J_R], &solver->spare);
    apply_along_r(maxwell->radial[STAGGER_POLAR], &solver->spare, 0, &current[J_R]);
    filter_deposit(solver, &axial->filter_planar, true, &raw[J_T], &current[J_T]);
    remove_axis_vortex(solver, &current[J_T]);
    filter_deposit(solver, &axial->filter_jz, false, &raw[J_Z], &current[J_Z]);
    if (axial->balance_jz.pairs) {
        filter_deposit(solver, &axial->balance_jz, false, &raw[RHO_XY], &solver->spare);
        field_add(&current[J_Z], 1, &solver->spare);
    }

    filter_deposit(solver, &axial->filter_planar, false, &raw[RHO_XY], phi);
    add_planar_divergence(maxwell, &current[J_R], &current[J_T], phi);
    solve_along_r(solver->laplacian, phi);
    apply_along_r(maxwell->radial[GRADIENT], phi, -1, &current[J_R]);
    add_theta_derivative(&current[J_T], -1, maxwell->inverse_r[0], phi);
    for (int c = 0; c < CURRENT_COUNT; c++)
        exchange_guard_cells(&current[c], solver->maxwell.periodic);
}

void correct_currents(Simulation *sim)
{
    if (sim->solver->has_currents)
        launch_graph(sim, GRAPH_CORRECT, correct);
}
