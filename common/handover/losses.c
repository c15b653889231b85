#include "common/handover/losses.h"

#include <inttypes.h>
#include <math.h>

#include "common/base/fail.h"
#include "common/deck/frame.h"
#include "common/diagnostics/box.h"
#include "common/diagnostics/derived.h"

#define LABEL "  %-22s "

// Of a pulse's energy or a bunch's charge.
static const double WORTH_A_WARNING = 0.02;

static double lost_share(double before, double after)
{
    return before > 0 && fabs(1 - after / before) > 1e-12 ? 1 - after / before : 0;
}

// What a boosted run's antenna will emit: the light in its modes, and in its box at the start.
static double emitted_energy(const HandOver *plan, const Pulses *pulses)
{
    const Deck *deck = plan->to->state->deck;
    double energy = 0, z_min = deck->grid.z_min / UNIT_LENGTH + start_travel(deck);
    for (LightKind kind = 0; kind < LIGHT_KINDS; kind++) {
        const PulseImage *image = &pulses->field[kind];
        int fate = plan->light_fate[kind],
            modes = fate == ABSENT ? 0 : smaller(image->modes, deck->lasers[fate].modes);
        for (int n = 1 - modes; n < modes; n++)
            energy += image_energy(image, n, deck->grid.r_max / UNIT_LENGTH, z_min,
                                   z_min + deck->grid.nz * lab_cell(deck));
    }
    return energy;
}

static void report_light(FILE *stream, const HandOver *plan, const Pulses *pulses, const Ledger *ledger)
{
    const Deck *old = plan->from->state->deck, *deck = plan->to->state->deck;
    bool any_dropped = false;
    for (int l = 0; l < old->laser_count; l++) {
        bool dropped = plan->light_fate[light_kind(&old->lasers[l])] == ABSENT;
        fprintf(stream, LABEL "%s\n", old->lasers[l].section,
                dropped ? "dropped: the deck lacks it" : "carried");
        any_dropped |= dropped;
    }
    for (int l = 0; l < deck->laser_count; l++)
        if (plan->laser_origin[l] == ABSENT)
            fprintf(stream, LABEL "new: as if it had flown through vacuum since t = 0\n",
                    deck->lasers[l].section);
    double before = ledger->before.laser_energy,
           after = deck_is_boosted(deck) ? emitted_energy(plan, pulses) : ledger->after.laser_energy;
    if (old->laser_count > 0)
        fprintf(stream, LABEL "%.5g J of %.5g J: %.2g%% lost\n", "laser energy", after * UNIT_ENERGY,
                before * UNIT_ENERGY, 100 * lost_share(before, after));
    if (old->laser_count > 0 && !any_dropped && lost_share(before, after) > WORTH_A_WARNING)
        warning("%s: the hand-over loses %.3g%% of the laser's energy: the box, the cells or the modes do "
                "not hold it",
                deck->name, 100 * lost_share(before, after));
}

static void report_wake(FILE *stream, const HandOver *plan, const Ledger *ledger)
{
    double before = ledger->before.energy - ledger->before.laser_energy,
           after = ledger->after.energy - ledger->after.laser_energy;
    if (plan->with_wake)
        fprintf(stream, LABEL "%.5g J of %.5g J\n", "other field energy", after * UNIT_ENERGY,
                before * UNIT_ENERGY);
    else
        fprintf(stream, LABEL "dropped, with %.5g J: it forms again in fresh plasma\n", "wake",
                before * UNIT_ENERGY);
}

static void report_species(FILE *stream, const HandOver *plan, const Tally *tally, int s)
{
    const SpeciesSettings *settings = &plan->from->state->deck->species[s];
    double picocoulombs = fabs(settings->charge) * UNIT_WEIGHT * ELEMENTARY_CHARGE * 1e12;
    fprintf(stream, LABEL, settings->name);
    if (plan->species_fate[s] == ABSENT) {
        fputs("dropped: the deck lacks it\n", stream);
        return;
    }
    if (plan->with_wake || settings->beam)
        fprintf(stream, "%.0f particles from %.0f: %.2g%% of the weight lost", tally->carried_count,
                tally->count, 100 * lost_share(tally->weight, tally->carried_weight));
    else
        fputs("loaded anew", stream);
    double lost = lost_share(tally->bunch_weight, tally->bunch_carried);
    if (tally->bunch_weight > 0)
        fprintf(stream, "; its bunch keeps %.5g pC of %.5g pC", tally->bunch_carried * picocoulombs,
                tally->bunch_weight * picocoulombs);
    fputc('\n', stream);
    if (lost > WORTH_A_WARNING)
        warning("%s: the hand-over loses %.3g%% of the bunch in %s, which is outside the new box",
                plan->to->state->deck->name, 100 * lost, settings->name);
}

// About what a bunch misses while the wake forms and settles: the rms of Ez on the axis, over twice the box.
static double missed_work(const State *old)
{
    const Grid *grid = &old->grid;
    const real *ez = field_row(state_field(old, Q_EZ), 0, 0) + grid->z_layer;
    double sum = 0;
    for (int i = 0; i < grid->nz; i++)
        sum += (double)ez[i] * ez[i];
    return 2 * sqrt(sum * grid->nz) * grid->dz;
}

static void warn_of_missing_wake(const HandOver *plan, const Tally *tally, int s)
{
    const SpeciesSettings *settings = &plan->from->state->deck->species[s];
    if (plan->with_wake || tally->bunch_carried == 0)
        return;
    double work = fabs(settings->charge) * missed_work(plan->from->state),
           share = work / (settings->mass * tally->bunch_gamma);
    if (share > WORTH_A_WARNING)
        warning("%s: while the wake forms again, the bunch in %s misses about %.2g MeV, or %.2g%% of "
                "its present "
                "energy, and a bubble's sudden start may trap more electrons; hand over later to make that "
                "matter less",
                plan->to->state->deck->name, settings->name,
                work * ELECTRON_REST_ENERGY / ELEMENTARY_CHARGE / 1e6, 100 * share);
}

void report_hand_over(FILE *stream, const HandOver *plan, const Pulses *pulses, const Ledger *ledger,
                      const char *name)
{
    const State *old = plan->from->state, *state = plan->to->state;
    const Deck *deck = state->deck;
    fprintf(stream,
            "Hand-over from %s at c t = %.6g um: its step %" PRId64 " is step %" PRId64 " of %" PRId64 "\n",
            name, plan->time, old->clock.step,
            deck_is_boosted(deck) ? first_lab_step(deck) : state->clock.step, deck->run.steps);
    report_light(stream, plan, pulses, ledger);
    report_wake(stream, plan, ledger);
    for (int s = 0; s < old->deck->species_count; s++)
        report_species(stream, plan, &ledger->tallies[s], s);
    for (int s = 0; s < deck->species_count; s++)
        if (plan->species_origin[s] == ABSENT)
            fprintf(stream, LABEL "new: loaded from the deck\n", deck->species[s].name);
    double residual = gauss_residual(plan->to);
    if (isfinite(residual))
        fprintf(stream, LABEL "%.2g\n", "gauss_residual", residual);
    for (int s = 0; s < old->deck->species_count; s++)
        warn_of_missing_wake(plan, &ledger->tallies[s], s);
}
