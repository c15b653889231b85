#include "common/stages/centre.h"

#include "common/setup/solver.h"

void radial_displacement(State *state, const Stencil *along_z, Planes *out)
{
    apply_along_z_joined(along_z, &state->fields[E_R], &state->wall_memory[E_R], out);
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
