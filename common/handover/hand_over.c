#include "common/handover/hand_over.h"

#include <math.h>

#include "common/base/fail.h"
#include "common/deck/frame.h"
#include "common/deck/resume.h"
#include "common/diagnostics/box.h"
#include "common/handover/gauss.h"
#include "common/handover/losses.h"
#include "common/handover/momenta.h"
#include "common/handover/resampling.h"
#include "common/init/beam.h"
#include "common/init/boost_choice.h"

Donor donor_of(State *state, const char *name)
{
    Simulation *run = simulation_create(state);
    return (Donor){name, run, in_laboratory(run, name)};
}

void donor_free(Donor *donor)
{
    if (donor->lab != donor->run)
        simulation_free(donor->lab);
    simulation_free(donor->run);
}

void check_idle_keys(const Deck *deck, const Donor *donor, bool refuse)
{
    for (int n = 0; n < deck->laser_count + deck->beam_count; n++) {
        const char *title =
            n < deck->laser_count ? deck->lasers[n].section : deck->beams[n - deck->laser_count].section;
        const Entry *entry = changed_entry(donor->run->state->deck, deck, title, "model antenna modes count");
        if (entry && refuse)
            fail(STATUS_BAD_INPUT,
                 "%s: this value cannot change once a run has begun, as a hand-over carries [%s]; under "
                 "another name it is loaded anew",
                 entry->place, title);
        if (entry)
            warning(
                "%s has changed, but [%s] is carried as it is in %s; under another name it is loaded anew",
                entry->place, title, donor->name);
    }
}

// The step that is nearest to the time. Cells and the window count as in a run from t = 0, which is then off
// by under half a step.
static Clock clock_at(const Deck *deck, double time)
{
    double dt = time_step(deck);
    Clock clock = {.step = (int64_t)round(time / dt)};
    double rest = time - (double)clock.step * dt;
    clock.first_time = fabs(rest) > 1e-7 * dt ? rest : 0;
    clock.window_travel = lab_window_travel(deck, clock.step);
    return clock;
}

static void require_overlap(const Deck *deck, const Donor *donor, double time)
{
    const Box box = state_box(donor->lab->state);
    double z_min = deck->grid.z_min / UNIT_LENGTH + deck->grid.window * time,
           z_max = z_min + deck->grid.nz * lab_cell(deck);
    if (z_max <= box.z_min || z_min >= box.z_min + box.length)
        fail(STATUS_BAD_INPUT,
             "%s: the box counts from t = 0, so at the time of %s it spans %.6g to %.6g um, and misses that "
             "state's box, from %.6g to %.6g um",
             deck_place(deck, "grid", "z_min"), donor->name, z_min, z_max, box.z_min, box.z_min + box.length);
}

void start_deck_at(Deck *deck, const Donor *donor)
{
    double time = clock_time(&donor->lab->state->clock);
    deck_set_start(deck, time);
    bool has_ended = clock_at(deck, time).step > deck->run.steps,
         steps_left = first_lab_step(deck) < deck->run.steps;
    if (deck->solver.boost == 0) {
        deck_set_frame(deck, 1);
        if (steps_left)
            choose_frame(deck);
    }
    if (deck_is_boosted(deck) ? !steps_left : has_ended)
        fail(STATUS_BAD_INPUT,
             "%s counts from t = 0, so the run ends at c t = %.6g um, but %s has reached %.6g um",
             deck_place(deck, "run", deck->run.distance > 0 ? "distance" : "steps"),
             (double)deck->run.steps * time_step(deck), donor->name, time);
    if (!deck_is_boosted(deck))
        deck_set_start(deck, 0);
    require_overlap(deck, donor, time);
}

// Whether Gauss's law holds as it did, so that there is nothing to mend.
static bool is_plain_copy(const HandOver *plan, const Ledger *ledger)
{
    const State *old = plan->from->state, *state = plan->to->state;
    const SolverSettings *before = &old->deck->solver, *after = &state->deck->solver;
    bool same = same_momenta(plan) && same_columns(old, state) && same_rows(old, state) &&
                old->grid.modes == state->grid.modes && before->order_z == after->order_z &&
                before->order_r == after->order_r && before->shape == after->shape &&
                before->filter == after->filter && before->compensate == after->compensate &&
                before->axis_smoothing == after->axis_smoothing;
    for (int s = 0; s < old->deck->species_count; s++)
        same &=
            plan->species_fate[s] != ABSENT && ledger->tallies[s].count == ledger->tallies[s].carried_count;
    return same;
}

// A run's momenta are half a step behind its fields. In between they are at the fields' time, as a boosted
// run wants them.
static void carry_all(const HandOver *plan, const Pulses *pulses, uint64_t numbers, Ledger *ledger)
{
    State *old = plan->from->state, *state = plan->to->state;
    bool restagger = !same_momenta(plan);
    if (restagger &&
        !old->sampled) // a snapshot cannot push, and its bunches lose far more to the missing wake
        kick_particles(plan->from, old->grid.dt / 2);
    FastCharge fast = plan->with_wake ? fast_charge(plan->from) : (FastCharge){0};
    carry_fields(plan, pulses);
    carry_particles(plan, pulses, numbers, ledger->tallies);
    if (is_plain_copy(plan, ledger))
        state->watch = old->watch;
    else if (plan->with_wake)
        restore_gauss(plan, &fast);
    for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
        field_free(&fast.density[direction]);
    state_exchange_guard_cells(state, GUARD_CELLS);
    if (deck_is_boosted(state->deck))
        return;
    if (restagger)
        kick_particles(plan->to, -state->grid.dt / 2);
    ledger->after = box_field_totals(plan->to);
}

static void add_newcomers(const HandOver *plan)
{
    State *state = plan->to->state;
    add_new_pulses(plan);
    for (int s = 0; s < state->deck->species_count; s++)
        if (state->deck->species[s].beam && plan->species_origin[s] == ABSENT) {
            add_beam(plan->to, s);
            state->watch.energy_allowed = INFINITY;
        }
    for (int l = 0; l < state->deck->laser_count; l++)
        if (plan->laser_origin[l] == ABSENT)
            state->watch.energy_allowed = INFINITY;
    state_exchange_guard_cells(state, GUARD_CELLS);
}

State *handed_state(Donor *donor, Deck *deck, FILE *report)
{
    HandOver plan = plan_hand_over(donor->lab, deck, donor->name);
    Pulses pulses = pulses_of(&plan);
    Ledger ledger = {.before = box_field_totals(plan.from)};
    State *state = state_create(deck, deck_is_boosted(deck) ? first_clock(deck) : clock_at(deck, plan.time));
    prepare_light(&plan, &pulses, state);
    plan.to = simulation_create(state);
    carry_all(&plan, &pulses, first_free_number(donor->run), &ledger);
    add_newcomers(&plan);
    report_hand_over(report, &plan, &pulses, &ledger, donor->name);
    pulses_free(&pulses);

    State *old = donor->run->state;
    state->history = old->history;
    state->history_count = old->history_count;
    old->history = NULL;
    old->history_count = 0;
    donor_free(donor);
    return simulation_take_state(plan.to);
}
