#include "common/stages/centre.h"

#include "common/solver/solver.h"

void centre(State *state, const Quantity *quantity, const Stencil along_z[2], Planes *out)
{
    Solver *solver = state_solver(state);
    Planes spare = solver->spare, *between = quantity->staggered_r ? &spare : out;
    spare.slots = out->slots;
    apply_along_z_joined(&along_z[quantity->staggered_z], quantity->planes,
                         quantity->in_wall ? quantity->in_wall : &(Planes){0}, between);
    if (quantity->staggered_r)
        apply_along_r(solver->maxwell.radial[quantity->parity < 0 ? CENTRE_POLAR : CENTRE_BZ], between, 0,
                      out);
    planes_close_ends(out, state->grid.periodic);
}
