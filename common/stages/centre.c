#include "common/stages/centre.h"

#include "common/setup/solver.h"

void radial_displacement(State *state, const Stencil *along_z, Planes *out)
{
    const Grid *grid = &state->grid;
#pragma omp parallel for collapse(2) schedule(static)
    for (int slot = 0; slot < grid->slots; slot++)
        for (int k = 0; k < grid->rows; k++) {
            const real *row = k < grid->nr ? planes_row(&state->fields[E_R], slot, k)
                                           : planes_row(&state->wall_memory[E_R], slot, k - grid->nr);
            stencil_apply(along_z, row, planes_row(out, slot, k), whole_blocks(grid->columns));
        }
}

void centre(State *state, const Quantity *quantity, const Stencil along_z[2], Planes *out)
{
    Solver *solver = state_solver(state);
    Planes spare = solver->spare, *between = quantity->staggered_r ? &spare : out;
    spare.slots = out->slots;
    if (quantity->planes == &state->fields[E_R])
        radial_displacement(state, &along_z[0], between);
    else
        apply_along_z(&along_z[quantity->staggered_z], quantity->planes, between);
    if (quantity->staggered_r)
        apply_along_r(solver->maxwell.radial[quantity->parity < 0 ? CENTRE_POLAR : CENTRE_BZ], between, 0,
                      out);
    planes_close_ends(out, state->grid.periodic);
}
