#include "common/step/nodal.h"

// `along_z` has a stencil for primary and one for staggered columns. `along_r` may be NULL.
static void to_primary_nodes(const Solver *solver, const Quantity *quantity, const Stencil along_z[2],
                             const Band *along_r, FieldArray *out)
{
    FieldArray spare = solver->spare, *between = along_r ? &spare : out;
    spare.slots = out->slots;
    apply_along_z_joined(&along_z[quantity->staggered_z], quantity->array,
                         quantity->in_wall ? quantity->in_wall : &(FieldArray){0}, between);
    if (along_r)
        apply_along_r(along_r, between, 0, out);
    exchange_guard_cells(out, solver->maxwell.periodic);
}

void to_nodal(Simulation *sim, const Quantity *quantity, FieldArray *out)
{
    const Band *along_r = sim->solver->maxwell.radial[quantity->parity < 0 ? CENTRE_POLAR : CENTRE_BZ];
    to_primary_nodes(sim->solver, quantity, sim->solver->axial.centre, quantity->staggered_r ? along_r : NULL,
                     out);
}

void to_nodal_for_gather(const Solver *solver, const Quantity *quantity, FieldArray *out)
{
    const Band *along_r = quantity->mode_0_only
                              ? solver->potential_rows[quantity->staggered_r]
                              : solver->gather_rows[quantity->parity < 0][quantity->staggered_r];
    to_primary_nodes(solver, quantity, solver->axial.gather, along_r, out);
}
