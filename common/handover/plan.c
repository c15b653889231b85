#include "common/handover/plan.h"

#include <math.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/deck/frame.h"
#include "common/deck/source.h"
#include "common/step/antenna.h"

LightKind light_kind(const LaserSettings *laser)
{
    return laser->model == MODEL_FIELD ? IN_FIELDS : IN_ENVELOPE;
}

const LaserSettings *first_of_kind(const Deck *deck, LightKind kind)
{
    return kind == IN_FIELDS ? first_field_laser(deck) : deck_envelope(deck);
}

static void check_boxes(const Deck *old, const Deck *deck, const char *name)
{
    const GridSettings *before = &old->grid, *after = &deck->grid;
    if (before->z_boundary != after->z_boundary)
        fail(STATUS_BAD_INPUT, "%s must be that of %s: a hand-over cannot open or close a box",
             deck_place(deck, "grid", "z_boundary"), name);
    if (after->z_boundary == Z_PERIODIC &&
        fabs(after->z_min - before->z_min) + fabs(after->z_max - before->z_max) >
            1e-9 * (after->z_max - after->z_min))
        fail(STATUS_BAD_INPUT, "%s: a periodic box must keep the ends that it has in %s, %g and %g um",
             deck_place(deck, "grid", "z_max"), name, before->z_min * 1e6, before->z_max * 1e6);
}

static void match_species(HandOver *plan, const Deck *old, const Deck *deck, const char *name)
{
    for (int s = 0; s < MAX_SPECIES; s++)
        plan->species_origin[s] = plan->species_fate[s] = ABSENT;
    for (int s = 0; s < deck->species_count; s++)
        for (int o = 0; o < old->species_count; o++) {
            const SpeciesSettings *after = &deck->species[s], *before = &old->species[o];
            if (strcasecmp(after->name, before->name) != 0)
                continue;
            if (!after->beam != !before->beam || after->charge != before->charge ||
                after->mass != before->mass ||
                atomic_number(after->particle) != atomic_number(before->particle))
                fail(STATUS_BAD_INPUT,
                     "%s: [%s.%s] is another kind of particle or section in %s, and cannot be carried; give "
                     "it "
                     "another name to load it anew",
                     deck->name, after->beam ? "beam" : "species", after->name, name);
            plan->species_origin[s] = o;
            plan->species_fate[o] = s;
        }
}

static int laser_named(const Deck *deck, const char *section)
{
    for (int l = 0; l < deck->laser_count; l++)
        if (strcasecmp(deck->lasers[l].section, section) == 0)
            return l;
    return ABSENT;
}

static void check_pulse(const HandOver *plan, const LaserSettings *before, const Deck *deck, int l,
                        const char *name)
{
    const LaserSettings *after = &deck->lasers[l];
    if (before->direction != after->direction)
        fail(STATUS_BAD_INPUT, "%s must be that of the pulse in %s",
             deck_place(deck, after->section, "direction"), name);
    if (before->direction == BACKWARD && (before->model != after->model || !plan->with_wake))
        fail(STATUS_BAD_INPUT, "%s: a backward pulse cannot change its model",
             deck_place(deck, after->section, "model"));
    if (before->circular != after->circular || fabs(before->polarization - after->polarization) > 1e-6)
        fail(STATUS_BAD_INPUT, "%s must be that of the pulse in %s, which is carried",
             deck_place(deck, after->section, "polarization"), name);
    if (before->has_antenna && !emits_from_deck(plan, deck, l) && energy_to_emit(plan->from) > 0)
        fail(STATUS_BAD_INPUT,
             "%s: in %s an antenna has yet to emit all of [%s]; hand over later, or keep the antenna, the "
             "model and solver.boost = 1",
             deck->name, name, after->section);
}

static void match_lasers(HandOver *plan, const Deck *old, const Deck *deck, const char *name)
{
    for (int l = 0; l < deck->laser_count; l++)
        plan->laser_origin[l] = laser_named(old, deck->lasers[l].section);
    plan->light_fate[IN_FIELDS] = plan->light_fate[IN_ENVELOPE] = ABSENT;
    for (const LaserSettings *laser = old->lasers; laser < old->lasers + old->laser_count; laser++) {
        const LaserSettings *first = first_of_kind(old, light_kind(laser));
        int l = laser_named(deck, laser->section), *fate = &plan->light_fate[light_kind(laser)];
        if (laser == first)
            *fate = l;
        if ((l == ABSENT) != (*fate == ABSENT) ||
            (l != ABSENT && deck->lasers[l].model != deck->lasers[*fate].model))
            fail(
                STATUS_BAD_INPUT,
                "%s: [%s] and [%s] are one field in %s, and cannot be parted: carry both, with one model, or "
                "neither",
                deck->name, first->section, laser->section, name);
        if (l != ABSENT)
            check_pulse(plan, laser, deck, l, name);
    }
}

HandOver plan_hand_over(Simulation *from, const Deck *deck, const char *name)
{
    const State *state = from->state;
    HandOver plan = {from, .time = clock_time(&state->clock),
                     .with_wake = !state->sampled && !deck_is_boosted(deck)};
    check_boxes(state->deck, deck, name);
    match_species(&plan, state->deck, deck, name);
    match_lasers(&plan, state->deck, deck, name);
    return plan;
}

bool emits_from_deck(const HandOver *plan, const Deck *deck, int laser)
{
    int origin = plan->laser_origin[laser];
    return is_emitted(deck, &deck->lasers[laser]) &&
           (origin == ABSENT || (plan->with_wake && plan->from->state->deck->lasers[origin].has_antenna));
}

bool same_columns(const State *a, const State *b)
{
    int last = a->grid.columns - 1;
    return a->grid.nz == b->grid.nz && a->grid.columns == b->grid.columns &&
           fabs(state_column_z(a, 0) - state_column_z(b, 0)) +
                   fabs(state_column_z(a, last) - state_column_z(b, last)) <
               1e-6 * a->grid.dz;
}

bool same_rows(const State *a, const State *b)
{
    bool same = a->grid.nr == b->grid.nr && a->grid.rows == b->grid.rows;
    for (int k = 0; same && k < a->grid.rows; k++)
        same = fabs(a->grid.r[k] - b->grid.r[k]) < 1e-9 * a->grid.dr;
    return same;
}
