#include "common/init/boost_choice.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/deck/frame.h"
#include "common/deck/parse.h"
#include "common/init/beam.h"
#include "common/init/boost_limits.h"
#include "common/init/cost.h"
#include "common/init/report.h"
#include "common/init/warnings.h"

// A higher gamma has coarser slices, so it must be this much faster.
static const double WORTHWHILE = 0.97;

// Round numbers, about a tenth apart.
static double next_gamma(double gamma)
{
    return gamma + (gamma < 5 ? 0.5 : gamma < 16 ? 1 : gamma < 30 ? 2 : gamma < 60 ? 5 : 10);
}

// On one thread. It is infinite if the frame's box, which goes on past the laboratory's end, meets too dense
// a plasma.
static double seconds_at(const Deck *given, double gamma)
{
    Deck *deck = deck_in_frame(given, gamma);
    deck->solver.taylor = 0; // a fixed order may be refused
    Grid grid = grid_create(deck);
    const PlasmaSurvey plasma =
        survey_plasma(deck, &grid, gamma == 1 ? first_lab_step(deck) : 0, final_step(deck));
    bool stable = gamma == 1 || gamma * sqrt(plasma.peak_kp2) * grid.dt <= MOST_PLASMA_PHASE;
    double seconds = stable ? thread_seconds(deck, &grid, &plasma) : INFINITY;
    grid_free(&grid);
    deck_free(deck);
    return seconds;
}

static bool has_obstacle(const Deck *deck, double gamma)
{
    Obstacle obstacle;
    find_boost_obstacle(deck, gamma, &obstacle);
    return obstacle.reason;
}

void choose_frame(Deck *deck)
{
    if (deck->solver.boost > 0 || has_obstacle(deck, LEAST_BOOST))
        return;
    double highest = boost_limits(deck).list[0].gamma * (1 + 1e-9), best = 1, least = seconds_at(deck, 1);
    for (double gamma = LEAST_BOOST; gamma <= highest && !has_obstacle(deck, gamma);) {
        double seconds = seconds_at(deck, gamma);
        if (seconds < WORTHWHILE * least) {
            best = gamma;
            least = seconds;
        }
        gamma = next_gamma(gamma);
    }
    deck_set_frame(deck, best);
}

// Why auto stays in the laboratory. The caller frees it.
static char *describe_obstacle(const Deck *deck)
{
    Obstacle obstacle;
    find_boost_obstacle(deck, LEAST_BOOST, &obstacle);
    return obstacle.reason ? text_format("%s.%s: %s", obstacle.section, obstacle.key, obstacle.reason) : NULL;
}

void print_boost(FILE *stream, const Deck *deck)
{
    if (deck->solver.boost == 1)
        return;
    bool chosen = deck->solver.boost == 0;
    fprintf(stream, "\nBoost\n" REPORT_LABEL "%g%s\n", "gamma", deck->gamma, chosen ? " (auto)" : "");
    char *obstacle = describe_obstacle(deck);
    if (obstacle) {
        fprintf(stream, REPORT_LABEL "%s\n", "limit", obstacle);
        return free(obstacle);
    }
    const BoostLimit lowest = boost_limits(deck).list[0];
    double next = deck->gamma == 1 ? LEAST_BOOST : next_gamma(deck->gamma);
    if (chosen && next <= lowest.gamma)
        fprintf(stream,
                REPORT_LABEL
                "the length of the box, which sets most of the steps: a higher gamma is no faster\n",
                "limit");
    fprintf(stream, REPORT_LABEL "%.3g: %s\n", chosen && next <= lowest.gamma ? "next limit" : "limit",
            lowest.gamma, lowest.reason);
    if (!deck_is_boosted(deck))
        return;
    double seconds = seconds_at(deck, deck->gamma), unboosted = seconds_at(deck, 1);
    fprintf(stream, REPORT_LABEL "%.5g um\n", "cell along z", lab_cell(deck) / (1 - frame_beta(deck)));
    fprintf(stream, REPORT_LABEL "%" PRId64 ", for the laboratory's %" PRId64 "\n", "boosted steps",
            final_step(deck), deck->run.steps);
    if (seconds < unboosted)
        fprintf(stream, REPORT_LABEL "%.3g%%: about %.3g times as fast as unboosted\n", "time saved",
                100 * (1 - seconds / unboosted), unboosted / seconds);
    else
        fprintf(stream, REPORT_LABEL "none\n", "time saved");
}

// The frame has a few slices in the length of the box, so it cannot follow what happens within that distance.
static void warn_of_plasma_at_start(const Deck *deck, const Grid *lab_grid, const Deck *lab)
{
    Grid box_alone = *lab_grid;
    box_alone.z_layer = 0;
    if (deck->laser_count + deck->beam_count > 0 && run_start(deck) == 0 &&
        survey_plasma(lab, &box_alone, 0, 0).peak_kp2 > 0)
        warn_of_key(
            deck, "solver", "boost",
            "there is plasma in the box at step 0. A boosted run starts its wake over a cell of %.3g um, so "
            "the "
            "first snapshots differ from the unboosted run's, until the box has moved by its own length",
            lab_grid->dz / (1 - frame_beta(deck)));
}

static void warn_of_differences(const Deck *deck)
{
    Deck *lab = deck_in_frame(deck, 1);
    Grid grid = grid_create(lab);
    warn_of_plasma_at_start(deck, &grid, lab);
    for (const LaserSettings *laser = deck->lasers; laser < deck->lasers + deck->laser_count; laser++)
        if (laser->has_antenna)
            warn_of_key(
                deck, laser->section, "antenna",
                "a boosted run places its own antenna, before the box. So the pulse is there at step 0, as "
                "without this key, and meets any plasma before z = %.4g um",
                laser->antenna / UNIT_LENGTH);
    for (const BeamSettings *beam = deck->beams; beam < deck->beams + deck->beam_count; beam++)
        if (!beam->self_field)
            warn_of_key(deck, beam->section, "self_field",
                        "in a boosted run a beam always starts with its own field");
    grid_free(&grid);
    deck_free(lab);
}

static void refuse_backward_beams(const Deck *deck)
{
    for (int s = 0; s < deck->species_count; s++)
        if (deck->species[s].beam && !(beam_means(deck, s).speed > 0))
            fail(STATUS_BAD_INPUT,
                 "%s: [%s] does not move towards +z, and a backward beam cannot be boosted; set solver.boost "
                 "= 1",
                 deck_place(deck, "solver", "boost"), deck->species[s].beam->section);
}

void warn_of_boost(const Deck *deck)
{
    char *obstacle = deck->solver.boost == 0 ? describe_obstacle(deck) : NULL;
    if (obstacle)
        warn_of_key(deck, "solver", "boost", "auto runs this deck unboosted, for %s", obstacle);
    free(obstacle);
    if (!deck_is_boosted(deck))
        return;
    refuse_backward_beams(deck);
    const BoostLimits limits = deck->solver.boost > 0 ? boost_limits(deck) : (BoostLimits){0};
    for (const BoostLimit *limit = limits.list; limit < limits.list + limits.count; limit++)
        if (deck->gamma > limit->gamma * (1 + 1e-9))
            warn_of_key(deck, "solver", "boost",
                        "%g is beyond the limit of %.3g, and the answer may be wrong: %s; use less, or auto",
                        deck->gamma, limit->gamma, limit->reason);
    warn_of_differences(deck);
}
