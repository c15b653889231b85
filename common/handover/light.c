#include "common/handover/light.h"

#include <math.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/deck/frame.h"
#include "common/handover/image_fields.h"
#include "common/handover/regrid.h"
#include "common/init/emitted_pulse.h"
#include "common/init/envelope_pulse.h"
#include "common/init/laser.h"
#include "common/step/antenna.h"

Pulses pulses_of(const HandOver *plan)
{
    const Deck *old = plan->from->state->deck;
    Pulses pulses = {0};
    for (LightKind kind = 0; kind < LIGHT_KINDS; kind++) {
        if (!first_of_kind(old, kind) || has_backward_pulse(old, kind))
            continue;
        pulses.field[kind] = state_image(plan->from, kind);
        pulses.potential[kind] = image_copy(&pulses.field[kind]);
        image_integrate(&pulses.potential[kind], INFINITY);
    }
    return pulses;
}

void pulses_free(Pulses *pulses)
{
    for (LightKind kind = 0; kind < LIGHT_KINDS; kind++) {
        free(pulses->field[kind].values);
        free(pulses->potential[kind].values);
    }
}

// Whether its arrays go to the new grid as they are.
static bool stays_in_place(const HandOver *plan, const Deck *deck, LightKind kind)
{
    int fate = plan->light_fate[kind];
    return plan->with_wake && fate != ABSENT && light_kind(&deck->lasers[fate]) == kind;
}

static double carrier_shift_for(const HandOver *plan, const Pulses *pulses, const Deck *deck)
{
    const LaserSettings *laser = deck_envelope(deck);
    const State *old = plan->from->state;
    double shift = 0;
    for (LightKind kind = 0; kind < LIGHT_KINDS && laser; kind++) {
        int fate = plan->light_fate[kind];
        if (fate == ABSENT || deck->lasers[fate].model != MODEL_ENVELOPE)
            continue;
        if (first_of_kind(old->deck, kind)->model == MODEL_ENVELOPE)
            shift =
                old->carrier_shift + (laser_wavenumber(deck_envelope(old->deck)) - laser_wavenumber(laser));
        else if (pulses->field[kind].k0 > 0 && deck->grid.z_boundary != Z_PERIODIC)
            shift = pulses->field[kind].k0 - laser_wavenumber(laser);
    }
    const CarrierRange range = carrier_range(deck);
    return fmin(fmax(shift, range.lowest), range.highest);
}

void prepare_light(const HandOver *plan, const Pulses *pulses, State *state)
{
    const Deck *deck = state->deck;
    state->carrier_shift = carrier_shift_for(plan, pulses, deck);
    for (int l = 0; l < deck->laser_count; l++) {
        const PulseImage *image = NULL;
        for (LightKind kind = 0; kind < LIGHT_KINDS && deck_is_boosted(deck); kind++)
            if (plan->light_fate[kind] == l)
                image = &pulses->field[kind];
        if (emits_from_deck(plan, deck, l))
            prepare_antenna(state, l);
        else if (is_emitted(deck, &deck->lasers[l]))
            give_to_antenna(state, l, image);
    }
}

// Multiplies the envelope by exp(-i change (z - t)), which raises its carrier by `change`.
static void change_carrier(const State *state, FieldArray parts[ENVELOPE_COUNT], double change)
{
    for (int i = 0; i < state->grid.columns && change != 0; i++) {
        double complex turn = cexp(-I * change * (state_column_z(state, i) - clock_time(&state->clock)));
        for (int k = 0; k < state->grid.rows; k++) {
            real *at[ENVELOPE_COUNT];
            for (int p = 0; p < ENVELOPE_COUNT; p++)
                at[p] = field_row(&parts[p], 0, k) + i;
            double complex a = *at[0] + I * *at[1], rate = *at[ENVELOPE_RATE] + I * *at[ENVELOPE_RATE + 1];
            const double complex turned[] = {turn * a, turn * (rate + I * change * a)};
            for (int p = 0; p < ENVELOPE_COUNT; p++)
                *at[p] = (real)(p % 2 ? cimag(turned[p / 2]) : creal(turned[p / 2]));
        }
    }
}

// The waves of a potential are put in after the interpolation, and taken out before it.
static void regrid_envelope(State *old, State *state)
{
    double before = state_carrier(old), after = state_carrier(state), between = after > 0 ? after : before;
    change_carrier(old, state_field(old, Q_ENVELOPE), between - before);
    for (QuantityId id = Q_ENVELOPE; id < Q_ENVELOPE_WALL; id++)
        regrid(old, state_field(old, id), id, state, state_field(state, id));
    change_carrier(state, state_field(state, Q_ENVELOPE), after - between);
    for (QuantityId id = Q_ENVELOPE_WALL; id < Q_ENVELOPE_WALL + ENVELOPE_WALL_COUNT; id++)
        if (state_field(state, id) && same_rows(old, state) && before == after)
            regrid(old, state_field(old, id), id, state, state_field(state, id));
}

static void regrid_fields(const State *old, State *state, bool with_wall_plasma)
{
    bool with_wall = same_rows(old, state);
    EMFields own = em_fields_create(&state->grid, state->grid.slots);
    for (QuantityId id = Q_ER; id <= Q_BZ; id++)
        regrid(old, state_field(old, id), id, state,
               with_wall ? state_field(state, id) : &own.field[id - Q_ER]);
    give_fields(state, &own);
    for (QuantityId id = Q_JR; id <= Q_BACKGROUND; id++) {
        bool in_wall = id >= Q_PML && id < Q_BACKGROUND, is_fluid = in_wall && id >= Q_WALL_PLASMA;
        if (state_holds(old, id) && state_holds(state, id) && (with_wall || !in_wall) &&
            (with_wall_plasma || !is_fluid))
            regrid(old, state_field(old, id), id, state, state_field(state, id));
    }
}

static void require_one_polarization(const HandOver *plan, const PulseImage *image, LightKind kind)
{
    const double most_left_out = 0.02;
    const Deck *deck = plan->to->state->deck;
    if (image->left_out > most_left_out)
        fail(STATUS_BAD_INPUT,
             "%s: %.3g%% of the state's light has another polarization than the rest, and so [%s] can be "
             "carried "
             "only with model = field, between unboosted runs",
             deck->name, 100 * image->left_out, deck->lasers[plan->light_fate[kind]].section);
}

void carry_fields(const HandOver *plan, const Pulses *pulses)
{
    State *old = plan->from->state, *state = plan->to->state;
    const Deck *deck = state->deck;
    if (plan->with_wake) {
        bool light_stays = stays_in_place(plan, deck, IN_FIELDS);
        if (first_field_laser(old->deck) && !light_stays)
            remove_light(old, pulses->field[IN_FIELDS].k0);
        regrid_fields(old, state, light_stays);
    }
    if (stays_in_place(plan, deck, IN_ENVELOPE))
        regrid_envelope(old, state);
    for (LightKind kind = 0; kind < LIGHT_KINDS; kind++) {
        const PulseImage *image = &pulses->field[kind];
        if (plan->light_fate[kind] == ABSENT || stays_in_place(plan, deck, kind))
            continue;
        require_one_polarization(plan, image, kind);
        if (deck_is_boosted(deck) || image->k0 == 0)
            continue;
        if (deck->lasers[plan->light_fate[kind]].model == MODEL_FIELD)
            add_image_to_fields(plan->to, image);
        else
            add_image_to_envelope(state, image);
    }
}

// They are made in the box of t = 0, about a focus that is as much nearer as the window has moved.
void add_new_pulses(const HandOver *plan)
{
    State *state = plan->to->state;
    Deck *deck = deck_in_frame(state->deck, 1);
    double travel = state_column_z(state, state->grid.z_layer) - state->grid.dz / 2 - state->grid.z_min;
    deck->laser_count = deck->species_count = 0;
    for (int l = 0; l < state->deck->laser_count; l++) {
        LaserSettings laser = state->deck->lasers[l];
        if (plan->laser_origin[l] != ABSENT || is_emitted(state->deck, &laser))
            continue;
        laser.z += (direction_sign(laser.direction) * plan->time - travel) * UNIT_LENGTH;
        laser.focus -= travel * UNIT_LENGTH;
        deck->lasers[deck->laser_count++] = laser;
    }
    if (deck->laser_count == 0)
        return free(deck);
    Simulation *alone = simulation_create(state_create(deck, first_clock(deck)));
    add_lasers(alone);
    add_envelopes(alone);
    if (deck_envelope(deck))
        change_carrier(alone->state, state_field(alone->state, Q_ENVELOPE), state->carrier_shift);
    for (QuantityId id = 0; id < QUANTITY_COUNT; id++)
        if (state_holds(alone->state, id))
            field_add(state_field(state, id), 1, state_field(alone->state, id));
    simulation_free(alone);
}
