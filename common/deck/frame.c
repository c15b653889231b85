#include "common/deck/frame.h"

#include <math.h>
#include <stdio.h>

#include "common/deck/source.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

// Of the frame's box: the least that the laboratory's may fill.
static const double LEAST_FILLED = 0.25;

bool deck_is_boosted(const Deck *deck)
{
    return deck->gamma > 1;
}

static double beta_of(double gamma)
{
    return sqrt(1 - 1 / (gamma * gamma));
}

double frame_beta(const Deck *deck)
{
    return beta_of(deck->gamma);
}

double lab_cell(const Deck *deck)
{
    return (deck->grid.z_max - deck->grid.z_min) / UNIT_LENGTH / deck->grid.nz;
}

double time_step(const Deck *deck)
{
    return deck->solver.cfl * lab_cell(deck);
}

static double frame_cell(const Deck *deck)
{
    return lab_cell(deck) / (1 - frame_beta(deck));
}

// The length of the laboratory's box on a slice, over that of the frame's.
static double filled_share(double window, double beta)
{
    return (1 - beta) / (1 - beta * window);
}

double lab_window_travel(const Deck *deck, int64_t lab_step)
{
    return deck->grid.window * deck->solver.cfl * (double)lab_step;
}

double window_over_light(const Deck *deck)
{
    return deck->grid.window * filled_share(deck->grid.window, frame_beta(deck));
}

void deck_set_frame(Deck *deck, double gamma)
{
    deck->gamma = gamma;
    for (SpeciesSettings *species = deck->species; species < deck->species + deck->species_count; species++) {
        double wanted =
            species->slice_spacing > 0 ? frame_cell(deck) * UNIT_LENGTH / species->slice_spacing : 0;
        int most = MAX_PARTICLES_PER_CELL / (species->ppc_r * species->ppc_theta);
        species->slices = (int)fmax(species->ppc_z, fmin(ceil(wanted - 1e-9), most));
    }
}

Deck *deck_in_frame(const Deck *deck, double gamma)
{
    Deck *copy = allocate(1, sizeof *copy);
    *copy = *deck;
    copy->borrowed = true;
    deck_set_frame(copy, gamma);
    return copy;
}

static void name_obstacle(Obstacle *obstacle, bool found, const char *section, const char *key,
                          const char *reason)
{
    if (!found || obstacle->reason)
        return;
    snprintf(obstacle->own_section, sizeof obstacle->own_section, "%s", section);
    obstacle->section = obstacle->own_section;
    obstacle->key = key;
    obstacle->reason = reason;
}

void find_boost_obstacle(const Deck *deck, double gamma, Obstacle *obstacle)
{
    *obstacle = (Obstacle){0};
    double window = deck->grid.window;
    name_obstacle(obstacle, deck->grid.z_boundary == Z_PERIODIC, "grid", "z_boundary",
                  "a periodic box cannot be boosted");
    for (const LaserSettings *laser = deck->lasers; laser < deck->lasers + deck->laser_count; laser++)
        name_obstacle(obstacle, laser->direction == BACKWARD, laser->section, "direction",
                      "a backward pulse cannot be boosted, as its waves would be far too short for the grid");
    for (const BeamSettings *beam = deck->beams; beam < deck->beams + deck->beam_count; beam++)
        name_obstacle(obstacle, beam->direction == BACKWARD, beam->section, "direction",
                      "a backward beam cannot be boosted");
    name_obstacle(obstacle, window > 1, "grid", "window",
                  "a window that is faster than light cannot be boosted");
    name_obstacle(
        obstacle, window < 0.5 || filled_share(window, beta_of(gamma)) < LEAST_FILLED, "grid", "window",
        "this window is too slow to be boosted so much: it needs a speed of about 1 - 1 / boost^2 or more");
    name_obstacle(obstacle, deck->solver.current == CURRENT_MIDPOINT, "solver", "current",
                  "the midpoint current cannot be boosted, as it is unstable there");
    for (const SpeciesSettings *species = deck->species; species < deck->species + deck->species_count;
         species++) {
        char section[sizeof obstacle->own_section];
        snprintf(section, sizeof section, "species.%s", species->name);
        name_obstacle(obstacle, !formula_is_zero(&species->uz), section, "uz",
                      "plasma that drifts along z cannot be boosted");
    }
}

double run_start(const Deck *deck)
{
    return deck->source->holder.start;
}

void deck_set_start(Deck *deck, double time)
{
    deck->source->holder.start = time;
}

double start_travel(const Deck *deck)
{
    return deck->grid.window * run_start(deck);
}

int64_t first_lab_step(const Deck *deck)
{
    return (int64_t)ceil(run_start(deck) / time_step(deck) - 1e-6);
}

double frame_antenna(const Deck *deck)
{
    return deck->grid.z_min / UNIT_LENGTH + start_travel(deck) - ANTENNA_GAP * frame_cell(deck);
}

// The ends of the snapshot of step 0, with a cell for the window's rounding.
static double lower_end(const Deck *deck)
{
    return deck->grid.z_min / UNIT_LENGTH - (SNAPSHOT_MARGIN + 1) * lab_cell(deck);
}

static double upper_end(const Deck *deck)
{
    return deck->grid.z_max / UNIT_LENGTH + (SNAPSHOT_MARGIN + 1) * lab_cell(deck);
}

// It is before the first light reaches the antenna, and before the first snapshot begins.
double frame_start(const Deck *deck)
{
    double beta = frame_beta(deck);
    if (beta == 0)
        return 0;
    double front = upper_end(deck) + start_travel(deck);
    return run_start(deck) + fmin((1 - beta) * frame_antenna(deck) - front,
                                  -beta * front - (SNAPSHOT_PLANES / 2.0 + 3) * time_step(deck));
}

double snapshot_plane(const Deck *deck, int64_t lab_step, double steps)
{
    return (((double)lab_step - steps) * time_step(deck) - frame_start(deck)) / frame_beta(deck);
}

// The inverse of snapshot_plane(), for a place that the window has carried from `z`.
static double steps_to_meet(const Deck *deck, int64_t lab_step, double z)
{
    double beta = frame_beta(deck);
    return (double)lab_step * (1 - beta * deck->grid.window) -
           (frame_start(deck) + beta * z) / time_step(deck);
}

StepSpan snapshot_span(const Deck *deck, int64_t lab_step)
{
    return (StepSpan){(int64_t)floor(steps_to_meet(deck, lab_step, upper_end(deck))) - SNAPSHOT_PLANES / 2,
                      (int64_t)ceil(steps_to_meet(deck, lab_step, lower_end(deck))) + SNAPSHOT_PLANES / 2};
}

static int64_t last_reached(const Deck *deck, int64_t step, bool whole)
{
    int64_t low = first_lab_step(deck) - 1, high = deck->run.steps;
    while (low < high) {
        int64_t middle = low + (high - low + 1) / 2;
        const StepSpan span = snapshot_span(deck, middle);
        if ((whole ? span.closes : span.opens) <= step)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

int64_t last_opened(const Deck *deck, int64_t step)
{
    return last_reached(deck, step, false);
}

int64_t last_closed(const Deck *deck, int64_t step)
{
    return last_reached(deck, step, true);
}

int64_t final_step(const Deck *deck)
{
    return deck_is_boosted(deck) ? snapshot_span(deck, deck->run.steps).closes : deck->run.steps;
}
