#include "common/handover/state_image.h"

#include <stdlib.h>

#include "common/base/fail.h"
#include "common/deck/frame.h"
#include "common/diagnostics/box.h"
#include "common/diagnostics/derived.h"
#include "common/diagnostics/uniform_rows.h"
#include "common/init/gaussian.h"
#include "common/laboratory/view.h"
#include "common/state/split.h"
#include "kernels/base/memory.h"

static ImageGrid image_grid(const State *state)
{
    const Grid *grid = &state->grid;
    return (ImageGrid){state->deck->grid.nr, grid->nz, grid->dr, grid->dz,
                       state_box(state).z_min + grid->dz / 2};
}

// As [slot][r][z]. It frees the array.
static double *on_even_rows(const State *state, FieldArray array, bool polar)
{
    const ImageGrid even = image_grid(state);
    double *values = allocate((size_t)array.slots * even.nr * even.nz, sizeof *values);
    for (int slot = 0; slot < array.slots; slot++) {
        FieldArray own = field_slot(&array, slot), whole = global_rows(&state->grid, &own, state->grid.nr);
        for (int row = 0; row < even.nr; row++)
            uniform_row(&state->grid, &whole, axis_parity(slot_mode(slot), polar), row,
                        values + ((size_t)slot * even.nr + row) * even.nz);
        field_free(&whole);
    }
    field_free(&array);
    return values;
}

static PulseImage field_image(Simulation *sim)
{
    const State *state = sim->state;
    double *er = on_even_rows(state, nodal_quantity(sim, state_quantity(state, Q_ER)), true),
           *et = on_even_rows(state, nodal_quantity(sim, state_quantity(state, Q_ET)), true);
    PulseImage image = image_of_field(image_grid(state), state->grid.modes, er, et);
    free(er);
    free(et);
    return image;
}

static PulseImage envelope_image(const State *state)
{
    const ImageGrid even = image_grid(state);
    double carrier = state_carrier(state);
    FieldArray parts[2] = {grid_field(&state->grid, 1), grid_field(&state->grid, 1)};
    envelope_field(state->arrays, carrier, -1, parts);
    double *re = on_even_rows(state, parts[0], false), *im = on_even_rows(state, parts[1], false);
    double complex *u = allocate((size_t)even.nr * even.nz, sizeof *u),
                   turn = cexp(-I * carrier * clock_time(&state->clock));
    for (size_t n = 0; n < (size_t)even.nr * even.nz; n++)
        u[n] = turn * (re[n] + I * im[n]);
    const Gaussian pulse = gaussian_of(deck_envelope(state->deck));
    PulseImage image = image_of_envelope(even, carrier, (double complex[]){pulse.px, pulse.py}, u);
    free(re);
    free(im);
    free(u);
    return image;
}

PulseImage state_image(Simulation *sim, LightKind kind)
{
    return kind == IN_FIELDS ? field_image(sim) : envelope_image(sim->state);
}

bool has_backward_pulse(const Deck *deck, LightKind kind)
{
    for (const LaserSettings *laser = deck->lasers; laser < deck->lasers + deck->laser_count; laser++)
        if (light_kind(laser) == kind && laser->direction == BACKWARD)
            return true;
    return false;
}

Simulation *in_laboratory(Simulation *sim, const char *name)
{
    const State *state = sim->state;
    if (!at_whole_step(&state->clock))
        fail(STATUS_BAD_INPUT,
             "%s is in the middle of a step, after the stage %s: finish that with 'fd-run -n 1'", name,
             last_stage_name(&state->clock));
    if (!deck_is_boosted(state->deck))
        return sim;
    State *last = last_snapshot(state);
    if (!last)
        fail(STATUS_BAD_INPUT,
             "%s is boosted and holds no whole snapshot, so it has no one time in the laboratory: take the "
             "state "
             "at the end of a run",
             name);
    return simulation_create(last);
}
