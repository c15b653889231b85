#include "common/stages/gathered.h"

#include "common/solver/solver.h"
#include "common/stages/centre.h"
#include "kernels/device.h"
#include "kernels/fields/refine.h"

static void centre_potential(State *state, const LaserSettings *laser, Planes out[PHI_COUNT])
{
    Solver *solver = state_solver(state);
    Planes *phi = &solver->phi_work[0], *other = &solver->phi_work[1];
    Wave wave = state_wave(state);
    envelope_potential(&wave, (real)mean_square_factor(laser), phi, other);
    centre_for_gather(state, &(Quantity){.planes = phi}, &out[PHI]);
    centre_for_gather(state, &(Quantity){.planes = other}, &out[PHI_RATE]);

    apply_along_z(&solver->axial.derivative[1], phi, other);
    planes_close_ends(other, state->grid.periodic);
    centre_for_gather(state, &(Quantity){.planes = other, .staggered_z = true}, &out[PHI_DZ]);

    apply_along_r(solver->maxwell.radial[GRADIENT], phi, 0, other);
    planes_close_ends(other, state->grid.periodic);
    centre_for_gather(state, &(Quantity){.planes = other, .staggered_r = true, .parity = -1}, &out[PHI_DR]);
}

// The cycle average of E^2 is the potential of a wave that has E in the place of a.
static void centre_intensity(State *state, Planes *out)
{
    Solver *solver = state_solver(state);
    Wave field = solver->wave_work[0];
    envelope_field(state, 1, &field.part[ENVELOPE_A]);
    envelope_potential(&field, (real)mean_square_factor(deck_envelope(state->deck)), &solver->phi_work[0],
                       &solver->phi_work[1]);
    centre_for_gather(state, &(Quantity){.planes = &solver->phi_work[0]}, out);
}

static void supersample(Solver *solver, int c)
{
    const ParticleGrid *grid = &solver->particles;
    const Planes *coarse = &solver->centred[c];
    if (grid->refine_r > 1) {
        Band *const *bands = solver->quarter_rows[gathered_is_polar(c)];
        refine_along_r(bands[0], bands[1], coarse, &solver->refined_r[c]);
        planes_close_ends(&solver->refined_r[c], grid->periodic);
        coarse = &solver->refined_r[c];
    }
    if (grid->refine_z > 1) {
        refine_along_z(&solver->axial.quarter_even, &solver->axial.quarter_odd, coarse,
                       &solver->refined_z[c]);
        planes_close_ends(&solver->refined_z[c], grid->periodic);
    }
}

static void centre_and_refine(void *context)
{
    State *state = context;
    Solver *solver = state_solver(state);
    Quantity quantities[MAX_QUANTITIES];
    state_quantities(state, quantities);
    for (int c = 0; c < FIELD_COUNT; c++)
        centre_for_gather(state, &quantities[c], &solver->centred[c]);
    if (solver->particles.envelope)
        centre_potential(state, deck_envelope(state->deck), solver->centred + FIELD_COUNT);
    if (solver->gathered_count > GATHERED_INTENSITY)
        centre_intensity(state, &solver->centred[GATHERED_INTENSITY]);
    for (int c = 0; c < solver->gathered_count; c++)
        supersample(solver, c);
}

const Planes *gathered_planes(State *state)
{
    repeat_on(state->grid.device, centre_and_refine, state);
    return state_solver(state)->finest;
}

void ionizing_planes(State *state, Planes planes[MOST_GATHERED])
{
    const Planes *finest = state_solver(state)->finest;
    memcpy(planes, finest, MOST_GATHERED * sizeof *planes);
    planes[FIELD_COUNT + PHI_INTENSITY] = finest[GATHERED_INTENSITY];
}
