#include "common/stages/correct.h"

#include "common/setup/solver.h"

void add_planar_divergence(const Maxwell *maxwell, const Planes *radial, const Planes *azimuthal, Planes *out)
{
    apply_along_r(maxwell->radial[DIVERGENCE], radial, 1, out);
    add_theta_derivative(out, 1, maxwell->inverse_r[0], azimuthal);
}

// Jz conserves charge along z as deposited. In the plane, J loses the gradient of the phi that solves
// div grad phi = rho_xy + div J.
void correct_currents(State *state)
{
    if (state->deck->species_count == 0)
        return;
    Solver *solver = state_solver(state);
    const Maxwell *maxwell = &solver->maxwell;
    Planes *raw = state->raw_current, *current = state->current, *phi = &solver->spare;
    for (int c = 0; c < RAW_CURRENT_COUNT; c++)
        planes_close_ends(&raw[c], state->grid.periodic);

    apply_along_z(&solver->axial.filter, &raw[J_R], &solver->spare);
    apply_along_r(maxwell->radial[STAGGER_POLAR], &solver->spare, 0, &current[J_R]);
    apply_along_z(&solver->axial.filter, &raw[J_T], &current[J_T]);
    apply_along_z(&solver->axial.filter_jz, &raw[J_Z], &current[J_Z]);

    apply_along_z(&solver->axial.filter, &raw[RHO_XY], phi);
    add_planar_divergence(maxwell, &current[J_R], &current[J_T], phi);
    solve_along_r(solver->laplacian, phi);
    apply_along_r(maxwell->radial[GRADIENT], phi, -1, &current[J_R]);
    add_theta_derivative(&current[J_T], -1, maxwell->inverse_r[0], phi);
    for (int c = 0; c < CURRENT_COUNT; c++)
        planes_close_ends(&current[c], state->grid.periodic);
}
