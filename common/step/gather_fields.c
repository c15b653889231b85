#include "common/step/gather_fields.h"

#include "common/step/nodal.h"
#include "common/step/solver.h"
#include "kernels/device.h"
#include "kernels/fields/refine.h"

static void potential_to_nodal(State *state, const LaserSettings *laser, FieldArray out[PHI_COUNT])
{
    Solver *solver = state_solver(state);
    FieldArray *phi = &solver->phi_work[0], *other = &solver->phi_work[1];
    EnvelopeFields pulse = state_envelope_fields(state);
    envelope_potential(&pulse, (real)mean_square_factor(laser), phi, other);
    to_nodal_for_gather(state, &(Quantity){.array = phi}, &out[PHI]);
    to_nodal_for_gather(state, &(Quantity){.array = other}, &out[PHI_RATE]);

    apply_along_z(&solver->axial.derivative[1], phi, other);
    exchange_guard_cells(other, state->grid.periodic);
    to_nodal_for_gather(state, &(Quantity){.array = other, .staggered_z = true}, &out[PHI_DZ]);

    apply_along_r(solver->maxwell.radial[GRADIENT], phi, 0, other);
    exchange_guard_cells(other, state->grid.periodic);
    to_nodal_for_gather(state, &(Quantity){.array = other, .staggered_r = true, .parity = -1}, &out[PHI_DR]);
}

// The cycle average of E^2 is the potential of a wave that has E in the place of a.
static void intensity_to_nodal(State *state, FieldArray *out)
{
    Solver *solver = state_solver(state);
    EnvelopeFields field = solver->envelope_work[0];
    envelope_field(state, 1, &field.part[ENVELOPE_A]);
    envelope_potential(&field, (real)mean_square_factor(deck_envelope(state->deck)), &solver->phi_work[0],
                       &solver->phi_work[1]);
    to_nodal_for_gather(state, &(Quantity){.array = &solver->phi_work[0]}, out);
}

static void supersample(Solver *solver, int c)
{
    const ParticleGrid *grid = &solver->particles;
    const FieldArray *coarse = &solver->centred[c];
    if (grid->refine_r > 1) {
        Band *const *bands = solver->quarter_rows[gathered_is_polar(c)];
        refine_along_r(bands[0], bands[1], coarse, &solver->refined_r[c]);
        exchange_guard_cells(&solver->refined_r[c], grid->periodic);
        coarse = &solver->refined_r[c];
    }
    if (grid->refine_z > 1) {
        refine_along_z(&solver->axial.quarter_even, &solver->axial.quarter_odd, coarse,
                       &solver->refined_z[c]);
        exchange_guard_cells(&solver->refined_z[c], grid->periodic);
    }
}

static void interpolate_and_refine(void *context)
{
    State *state = context;
    Solver *solver = state_solver(state);
    Quantity quantities[MAX_QUANTITIES];
    state_quantities(state, quantities);
    for (int c = 0; c < FIELD_COUNT; c++)
        to_nodal_for_gather(state, &quantities[c], &solver->centred[c]);
    if (solver->particles.envelope)
        potential_to_nodal(state, deck_envelope(state->deck), solver->centred + FIELD_COUNT);
    if (solver->gathered_count > GATHERED_INTENSITY)
        intensity_to_nodal(state, &solver->centred[GATHERED_INTENSITY]);
    for (int c = 0; c < solver->gathered_count; c++)
        supersample(solver, c);
}

const FieldArray *prepare_gather_fields(State *state)
{
    launch_graph(state->grid.device, interpolate_and_refine, state);
    return state_solver(state)->finest;
}

void ionizing_fields(State *state, FieldArray array[MOST_GATHERED])
{
    const FieldArray *finest = state_solver(state)->finest;
    memcpy(array, finest, MOST_GATHERED * sizeof *array);
    array[FIELD_COUNT + PHI_INTENSITY] = finest[GATHERED_INTENSITY];
}
