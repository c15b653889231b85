#include "common/stages/gathered.h"

#include "common/setup/solver.h"
#include "common/stages/centre.h"
#include "kernels/device.h"
#include "kernels/refine.h"

static void centre_potential(State *state, const LaserSettings *laser, Planes out[PHI_COUNT])
{
    Solver *solver = state_solver(state);
    Planes *phi = &solver->phi_work[0], *other = &solver->phi_work[1];
    Wave wave = state_wave(state);
    envelope_potential(&wave, (real)mean_square_factor(laser), phi, other);
    centre(state, &(Quantity){.planes = phi}, solver->axial.gather, &out[PHI]);
    centre(state, &(Quantity){.planes = other}, solver->axial.gather, &out[PHI_RATE]);

    apply_along_z(&solver->axial.derivative[1], phi, other);
    planes_close_ends(other, state->grid.periodic);
    centre(state, &(Quantity){.planes = other, .staggered_z = true}, solver->axial.gather, &out[PHI_DZ]);

    apply_along_r(solver->maxwell.radial[GRADIENT], phi, 0, other);
    planes_close_ends(other, state->grid.periodic);
    centre(state, &(Quantity){.planes = other, .staggered_r = true, .parity = -1}, solver->axial.gather,
           &out[PHI_DR]);
}

static void centre_and_refine(void *context, int unused)
{
    (void)unused;
    State *state = context;
    Solver *solver = state_solver(state);
    const ParticleGrid *grid = &solver->particles;
    Quantity quantities[MAX_QUANTITIES];
    state_quantities(state, quantities);
    for (int c = 0; c < FIELD_COUNT; c++)
        centre(state, &quantities[c], solver->axial.gather, &solver->centred[c]);
    if (grid->envelope)
        centre_potential(state, deck_envelope(state->deck), solver->centred + FIELD_COUNT);

    const Planes *finest = solver->centred;
    if (grid->refine_r > 1) {
        for (int c = 0; c < gathered_count(grid); c++) {
            Band *const *bands = solver->quarter_rows[gathered_is_polar(c)];
            refine_along_r(bands[0], bands[1], &finest[c], &solver->refined_r[c]);
            planes_close_ends(&solver->refined_r[c], grid->periodic);
        }
        finest = solver->refined_r;
    }
    if (grid->refine_z > 1) {
        for (int c = 0; c < gathered_count(grid); c++) {
            refine_along_z(&solver->axial.quarter_even, &solver->axial.quarter_odd, &finest[c],
                           &solver->refined_z[c]);
            planes_close_ends(&solver->refined_z[c], grid->periodic);
        }
    }
}

const Planes *gathered_planes(State *state)
{
    const Solver *solver = state_solver(state);
    repeat_on(state->grid.device, centre_and_refine, state, 0);
    return solver->particles.refine_z > 1   ? solver->refined_z
           : solver->particles.refine_r > 1 ? solver->refined_r
                                            : solver->centred;
}
