#include "common/diagnostics/watch.h"

#include <math.h>
#include <string.h>

#include "common/deck/frame.h"
#include "common/diagnostics/box.h"
#include "common/diagnostics/bunch.h"
#include "common/diagnostics/pulse.h"
#include "common/diagnostics/watch_readings.h"
#include "common/init/boost_limits.h"

enum { LOOK_EVERY = 64 }; // steps

static const double LIMITS[ALARM_COUNT] = {
    [ALARM_SPECTRUM_Z] = 0.01,    [ALARM_SPECTRUM_R] = 0.01,    [ALARM_ENERGY] = 0.2,
    [ALARM_PULSE_AT_WALL] = 0.02, [ALARM_PULSE_AT_BACK] = 0.01, [ALARM_PULSE_AT_FRONT] = 0.01,
    [ALARM_WAKE_AT_WALL] = 0.25};

enum { FEWEST_IN_BUNCH = 800, MOST_STRAYS = 10 };

// Without output.select, a bunch is the plasma's electrons above 10 MeV, unless they are a few strays.
static char TRAPPED[] = "uz > 20";

// A driver holds far more energy than the plasma, so a smaller gain already spoils the wake.
static double limit_of(const Deck *deck, AlarmKind kind)
{
    return kind == ALARM_ENERGY && has_driver(deck) ? LIMITS[kind] / 2 : LIMITS[kind];
}

static void raise_alarm(Watch *watch, AlarmKind kind, const State *state, double reading)
{
    if (!watch->alarms[kind].raised)
        watch->alarms[kind] = (Alarm){true, state->clock.step, reading};
}

static void count_bunch(Watch *watch, AlarmKind kind, const State *state, double count)
{
    if (count > 0 && count < FEWEST_IN_BUNCH)
        raise_alarm(watch, kind, state, count);
}

static void look(Simulation *sim, Watch *watch)
{
    State *state = sim->state;
    const Deck *deck = state->deck;
    Census census = {0};
    for (int s = 0; s < deck->species_count; s++) {
        census.of[s] = grid_particle_totals(state, s);
        if (deck->species[s].beam && state->clock.step == 0 && census.of[s].weight > 0)
            count_bunch(watch, ALARM_SPARSE_BEAM, state, (double)census.of[s].count);
    }
    Light light = deck_envelope(deck) ? envelope_light(state) : (Light){0};
    const Light *envelope = deck_envelope(deck) ? &light : NULL;
    double readings[ALARM_COUNT] = {0};
    if (!state->sampled && !(envelope && deck_is_boosted(deck))) // whose energy on a slice is not known
        readings[ALARM_ENERGY] = read_energy_gain(sim, &census, envelope, watch);
    if (!deck_is_boosted(deck)) { // which leaves these to its snapshots
        read_pulses(sim, envelope, readings);
        readings[ALARM_WAKE_AT_WALL] = read_wake_at_wall(sim, &census);
    }
    light_free(&light);
    for (AlarmKind kind = 0; kind < ALARM_COUNT; kind++)
        if (readings[kind] > limit_of(deck, kind))
            raise_alarm(watch, kind, state, readings[kind]);
}

void watch_before_stage(Simulation *sim)
{
    State *state = sim->state;
    if (!at_whole_step(&state->clock))
        return;
    if (state->clock.step % LOOK_EVERY == 0)
        look(sim, &state->watch);
    if (external_fields_do_work(state->deck))
        state->watch.energy_allowed = INFINITY;
}

static double trapped_count(const State *state)
{
    const Deck *deck = state->deck;
    if (deck->outputs[0].select.text)
        return bunch_figures(state, &(ParticleChoice){-1, deck->outputs[0].select}).count;
    // A pulse that starts in plasma flings electrons forward, which take a while to leave.
    if (deck->laser_count > 0 && clock_time(&state->clock) < state->grid.nz * state->grid.dz)
        return 0;
    const Formula trapped = {TRAPPED, TRAPPED, PURE_NUMBER};
    double count = 0;
    for (int s = 0; s < deck->species_count; s++)
        if (!deck->species[s].beam && deck->species[s].charge < 0)
            count += bunch_figures(state, &(ParticleChoice){s, trapped}).count;
    return count > MOST_STRAYS ? count : 0;
}

Watch watch_verdict(Simulation *sim)
{
    State *state = sim->state;
    Watch watch = state->watch;
    if (!at_whole_step(&state->clock))
        return watch;
    look(sim, &watch);
    // Every trapped bunch begins with a few particles, so only the last step is judged.
    if (!deck_is_boosted(state->deck) && state->clock.step >= state->deck->run.steps &&
        !watch.alarms[ALARM_SPARSE_BEAM].raised)
        count_bunch(&watch, ALARM_SPARSE_BUNCH, state, trapped_count(state));
    return watch;
}

static bool has_plasma(const Deck *deck)
{
    for (int s = 0; s < deck->species_count; s++)
        if (!deck->species[s].beam)
            return true;
    return false;
}

void watch_snapshot(Simulation *snapshot, State *frame)
{
    State *lab = snapshot->state;
    lab->watch = frame->watch;
    Watch verdict = watch_verdict(snapshot);
    // The deck does not show how far a pulse will self-focus.
    if (has_plasma(lab->deck) && frame->deck->gamma > highest_gamma_in_bubble(&lab->grid) * (1 + 1e-9)) {
        double a0 = pulse_figures(snapshot).a0;
        if (a0 >= BUBBLE_A0)
            raise_alarm(&verdict, ALARM_RIPPLES, lab, a0);
    }
    memcpy(frame->watch.alarms, verdict.alarms, sizeof verdict.alarms);
}
