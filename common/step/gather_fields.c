#include "common/step/gather_fields.h"

#include "common/step/graph.h"
#include "common/step/nodal.h"
#include "kernels/fields/refine.h"

static void potential_to_nodal(GraphArguments *given, FieldArray out[PHI_COUNT])
{
    Solver *solver = given->solver;
    FieldArray *phi = &solver->phi_work[0], *other = &solver->phi_work[1];
    EnvelopeFields pulse = envelope_fields_in(given->arrays);
    envelope_potential(&pulse, (real)mean_square_factor(solver->laser), phi, other);
    to_nodal_for_gather(solver, &(Quantity){.mode_0_only = true, .array = phi}, &out[PHI]);
    to_nodal_for_gather(solver, &(Quantity){.mode_0_only = true, .array = other}, &out[PHI_RATE]);

    apply_along_z(&solver->axial.derivative[1], phi, other);
    exchange_guard_cells(other, given->grid->periodic);
    to_nodal_for_gather(solver, &(Quantity){.mode_0_only = true, .array = other, .staggered_z = true},
                        &out[PHI_DZ]);

    apply_along_r(solver->maxwell.radial[GRADIENT], phi, 0, other);
    exchange_guard_cells(other, given->grid->periodic);
    to_nodal_for_gather(solver,
                        &(Quantity){.mode_0_only = true, .array = other, .staggered_r = true, .parity = -1},
                        &out[PHI_DR]);
}

// The cycle average of E^2 is the potential of a wave that has E in the place of a.
static void intensity_to_nodal(GraphArguments *given, FieldArray *out)
{
    Solver *solver = given->solver;
    EnvelopeFields field = solver->envelope_work[0];
    envelope_field(given->arrays, given->carrier, 1, &field.part[ENVELOPE_A]);
    envelope_potential(&field, (real)mean_square_factor(solver->laser), &solver->phi_work[0],
                       &solver->phi_work[1]);
    to_nodal_for_gather(solver, &(Quantity){.mode_0_only = true, .array = &solver->phi_work[0]}, out);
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

static void interpolate_and_refine(void *arguments)
{
    GraphArguments *given = arguments;
    Solver *solver = given->solver;
    for (int c = 0; c < FIELD_COUNT; c++) {
        const Quantity field = quantity_in(given->grid, given->arrays, Q_ER + c);
        to_nodal_for_gather(solver, &field, &solver->centred[c]);
    }
    if (solver->particles.envelope)
        potential_to_nodal(given, solver->centred + FIELD_COUNT);
    if (solver->gathered_count > GATHERED_INTENSITY)
        intensity_to_nodal(given, &solver->centred[GATHERED_INTENSITY]);
    for (int c = 0; c < solver->gathered_count; c++)
        supersample(solver, c);
}

const FieldArray *prepare_gather_fields(Simulation *sim)
{
    launch_graph(sim, GRAPH_GATHER, interpolate_and_refine);
    return sim->solver->finest;
}

void ionizing_fields(Simulation *sim, FieldArray array[MOST_GATHERED])
{
    const FieldArray *finest = sim->solver->finest;
    memcpy(array, finest, MOST_GATHERED * sizeof *array);
    array[FIELD_COUNT + PHI_INTENSITY] = finest[GATHERED_INTENSITY];
}
