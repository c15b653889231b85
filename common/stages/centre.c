#include "common/stages/centre.h"

#include "common/solver/solver.h"

// `along_z` has a stencil for primary and one for staggered columns. `along_r` may be NULL.
static void to_primary_nodes(State *state, const Quantity *quantity, const Stencil along_z[2],
                             const Band *along_r, Planes *out)
{
    Planes spare = state_solver(state)->spare, *between = along_r ? &spare : out;
    spare.slots = out->slots;
    apply_along_z_joined(&along_z[quantity->staggered_z], quantity->planes,
                         quantity->in_wall ? quantity->in_wall : &(Planes){0}, between);
    if (along_r)
        apply_along_r(along_r, between, 0, out);
    planes_close_ends(out, state->grid.periodic);
}

static const Band *centring_of(const Solver *solver, const Quantity *quantity)
{
    return quantity->staggered_r ? solver->maxwell.radial[quantity->parity < 0 ? CENTRE_POLAR : CENTRE_BZ]
                                 : NULL;
}

void centre(State *state, const Quantity *quantity, Planes *out)
{
    const Solver *solver = state_solver(state);
    to_primary_nodes(state, quantity, solver->axial.centre, centring_of(solver, quantity), out);
}

void centre_for_gather(State *state, const Quantity *quantity, Planes *out)
{
    const Solver *solver = state_solver(state);
    const Band *smoothing = solver->smooth_rows[quantity->parity < 0][quantity->staggered_r];
    to_primary_nodes(state, quantity, solver->axial.gather,
                     smoothing ? smoothing : centring_of(solver, quantity), out);
}
