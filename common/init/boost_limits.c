#include "common/init/boost_limits.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/deck/frame.h"
#include "common/deck/parse.h"
#include "common/init/beam.h"
#include "common/init/gaussian.h"
#include "common/init/heating.h"
#include "common/init/profiles.h"
#include "common/init/shortest_feature.h"
#include "common/init/survey.h"
#include "common/step/external.h"
#include "common/step/plasma_formulas.h"
#include "kernels/base/memory.h"

static const double AXIS_PLASMA_PHASE = 0.7; // gamma k_p c dt
static const double CELLS_IN_FEATURE = 4;    // a ramp, a layer or a Rayleigh length
static const double BETATRON_PHASE = 0.4;    // in a step
static const double SUBSTEP_PHASE = 0.25;    // in a substep, of a beam whose step passes that
static const double CHORD_PHASE = M_PI / 2;  // in its step, or the deposit misses the swing of its width
static const double WAISTS_IN_BOX = 2.15;    // which leave out 1e-4 of the energy
static const double BUBBLE_DENSITY = 0.5;    // of a beam, over n
static const double BUBBLE_PER_LENGTH = 0.1; // and over n / k_p^2
static const double MOST_GROWTH = 0.5,
                    MOST_ON_WAY_OUT = 4; // e-foldings, within a wall that reflects or absorbs
static const double HIGHEST_GAMMA = 100;

enum { MOST_SAMPLES = 1 << 19 };

typedef enum {
    BY_PRECISION,
    BY_PLASMA_STEP,
    BY_WAKE_SPEED,
    BY_FEATURE,
    BY_RAYLEIGH_LENGTH,
    BY_ANTENNA,
    BY_BEAM_SPEED,
    BY_BETATRON,
    BY_TRAPPING,
    BY_WINDOW,
    BY_GROWTH,
    BY_BUBBLE,
    LIMIT_KINDS
} LimitKind;
_Static_assert((int)LIMIT_KINDS <= (int)MOST_BOOST_LIMITS, "raise MOST_BOOST_LIMITS");

// A deck as the laboratory sees it.
typedef struct {
    Deck *deck;
    Grid grid;
    PlasmaSurvey plasma;
    int samples; // along the window's way
    double spacing;
    float *values;
    BoostLimit of[LIMIT_KINDS];
} Judge;

__attribute__((format(printf, 4, 5))) static void limit(Judge *judge, LimitKind kind, double gamma,
                                                        const char *format, ...)
{
    BoostLimit *lowest = &judge->of[kind];
    if (!(gamma < lowest->gamma))
        return;
    lowest->gamma = fmax(1, gamma);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(lowest->reason, sizeof lowest->reason, format, arguments);
    va_end(arguments);
}

// At which a cell has this length.
static double gamma_for_cell(const Judge *judge, double cell)
{
    double lag = judge->grid.dz / cell;
    return lag < 1 ? 1 / sqrt(lag * (2 - lag)) : 1;
}

static double sample_z(const Judge *judge, int n)
{
    return judge->grid.z_min + start_travel(judge->deck) + (n + 0.5) * judge->spacing;
}

static Feature limit_by_feature(Judge *judge, const char *of, const char *name)
{
    const Feature feature =
        shortest_feature(judge->values, judge->samples, sample_z(judge, 0), judge->spacing);
    limit(judge, BY_FEATURE, gamma_for_cell(judge, feature.length / CELLS_IN_FEATURE),
          "the ramp or layer of %s%s at z = %.4g um, which is %.3g um long, must span %g cells", of, name,
          feature.z, feature.length, CELLS_IN_FEATURE);
    return feature;
}

// On the first ring, and half-way out.
static void limit_by_profile(Judge *judge, const SpeciesSettings *species)
{
    PlasmaFormulas formulas = plasma_formulas_compile(judge->deck, species);
    for (int outer = 0; outer < 2; outer++) {
        double r = outer ? species->r_max / UNIT_LENGTH / 2 : judge->grid.dr / species->ppc_r / 2;
        for (int n = 0; n < judge->samples; n++) {
            PlasmaSample sample;
            judge->values[n] = sample_formulas(&formulas, r, 0, sample_z(judge, n), &sample)
                                   ? (float)fmin(sample.profile, 1e30)
                                   : 0;
        }
        const Feature feature = limit_by_feature(judge, "species.", species->name);
        if (!isnan(feature.drop_z) && species->particle == PARTICLE_ELECTRON)
            limit(judge, BY_FEATURE, gamma_for_cell(judge, 1 / sqrt(judge->plasma.peak_kp2)),
                  "species.%s drops at once at z = %.4g um, which can trap electrons, so a cell must be "
                  "under a skin depth",
                  species->name, feature.drop_z);
    }
    plasma_formulas_free(&formulas);
}

// For a particle at the speed of light from the middle of the box. Returns the largest square of the
// wavenumber with which they would swing it, if its gamma m were `inertia`.
static double limit_by_external(Judge *judge, int species, double inertia)
{
    const Grid *grid = &judge->grid;
    External external = external_create(judge->deck, grid, &(Clock){0}, species);
    double stack[larger(1, external.depth)], strongest = 0;
    for (int n = 0; n < judge->samples && external.count > 0; n++) {
        double cells = (sample_z(judge, n) - grid->z_min) / grid->dz, off[6], on[6], sum = 0;
        external.time = fmax(0, (cells - 0.5 * grid->nz) * grid->dz);
        external_at(&external, grid->dr, grid->dr, 0, cells, 0, stack, off);
        external_at(&external, 0, 0, 0, cells, 0, stack, on);
        for (int c = 0; c < 6; c++) {
            sum += fabs(off[c]);
            off[c] -= on[c];
        }
        judge->values[n] = (float)fmin(sum, 1e30);
        double gradient = fmax(fabs(off[E_R] - off[B_T]), fabs(off[E_T] + off[B_R])) / grid->dr;
        strongest = fmax(strongest, gradient / inertia + pow(on[B_Z] / inertia, 2));
    }
    if (external.count > 0)
        limit_by_feature(judge, "the external field on ", judge->deck->species[species].name);
    external_free(&external);
    return strongest;
}

static void limit_by_bubble(Judge *judge, const char *driver)
{
    if (judge->plasma.axis_kp2 > 0)
        limit(judge, BY_BUBBLE, highest_gamma_in_bubble(&judge->grid),
              "[%s] drives a bubble, whose back ripples if light crosses over %g rows in a step; a lower "
              "solver.cfl allows more",
              driver, ROWS_IN_BUBBLE);
}

// In the densest ion channel, and the strongest external field.
static double betatron_wavenumber(Judge *judge, int s, double gamma)
{
    double inertia = gamma * judge->deck->species[s].mass;
    return sqrt(judge->plasma.axis_kp2 / (2 * inertia) + limit_by_external(judge, s, inertia));
}

static void limit_by_beam(Judge *judge, int s)
{
    const SpeciesSettings *species = &judge->deck->species[s];
    const BeamMeans means = beam_means(judge->deck, s);
    limit(judge, BY_BEAM_SPEED, (means.speed > 0 ? means.gamma : 0) / 2,
          "[%s] must be twice as fast in gamma as the frame, or it shrinks on the grid",
          species->beam->section);
    if (means.density > BUBBLE_DENSITY * judge->plasma.axis_kp2 && means.per_length > BUBBLE_PER_LENGTH)
        limit_by_bubble(judge, species->beam->section);
    double wavenumber = betatron_wavenumber(judge, s, means.gamma);
    limit(judge, BY_BETATRON, gamma_for_cell(judge, CHORD_PHASE / (wavenumber * judge->deck->solver.cfl)),
          "the betatron period of [%s] (%.3g um) must span %.2g steps", species->beam->section,
          2 * M_PI / wavenumber, 2 * M_PI / CHORD_PHASE);
}

// The a0 of a linearly polarized pulse of the same intensity.
static double peak_strength(const LaserSettings *laser)
{
    return laser->a0 * (laser->circular ? M_SQRT2 : 1);
}

static void limit_by_pulse(Judge *judge, const LaserSettings *laser)
{
    const Gaussian pulse = gaussian_of(laser);
    double rayleigh =
        gaussian_rayleigh_length(&pulse) * profile_width(laser, false) / profile_width(laser, true);
    limit(judge, BY_WAKE_SPEED, pulse.k0 / sqrt(judge->plasma.axis_kp2) / 2,
          "the frame must be slower than the wake of [%s]: gamma under half of k0 / k_p", laser->section);
    if (!judge->deck->solver.compensate || judge->deck->solver.filter == FILTER_BINOMIAL)
        limit(judge, BY_WAKE_SPEED, pulse.k0 / sqrt(judge->plasma.axis_kp2) / 8,
              "without solver.compensate and a flat filter, plasma changes the strength of [%s] unless gamma "
              "is under an eighth of k0 / k_p",
              laser->section);
    limit(judge, BY_RAYLEIGH_LENGTH, gamma_for_cell(judge, rayleigh / CELLS_IN_FEATURE),
          "the Rayleigh length of [%s] (%.3g um) must span %g cells", laser->section, rayleigh,
          CELLS_IN_FEATURE);

    if (peak_strength(laser) >= BUBBLE_A0)
        limit_by_bubble(judge, laser->section);

    double waist = pulse.waist * profile_width(laser, false);
    // A pulse that is handed over has been guided, and is taken to be at its focus.
    double from_back = run_start(judge->deck) > 0 ? 0 : pulse.focus - judge->grid.z_min;
    double widest = fmax(judge->deck->grid.r_max / UNIT_LENGTH / WAISTS_IN_BOX,
                         1.05 * waist * hypot(1, from_back / rayleigh));
    double furthest = rayleigh * sqrt(pow(widest / waist, 2) - 1) - from_back;
    limit(judge, BY_ANTENNA, gamma_for_cell(judge, furthest / ANTENNA_GAP),
          "[%s] must fit within grid.r_max where it is emitted, %d cells before the box", laser->section,
          ANTENNA_GAP);
}

// A trapped electron's betatron phase in a step is largest at 1.7 times the frame's gamma.
static void limit_by_trapping(Judge *judge)
{
    const Deck *deck = judge->deck;
    bool traps = deck_ionizes(deck);
    for (int l = 0; l < deck->laser_count; l++)
        traps |= peak_strength(&deck->lasers[l]) >= BUBBLE_A0;
    if (traps)
        limit(judge, BY_TRAPPING,
              pow(BETATRON_PHASE / (0.8 * sqrt(judge->plasma.axis_kp2) * judge->grid.dt), 2.0 / 3),
              "the betatron period of trapped electrons must span %.0f steps", 2 * M_PI / BETATRON_PHASE);
}

static void limit_by_step(Judge *judge)
{
    const Grid *grid = &judge->grid;
    limit(judge, BY_PLASMA_STEP, AXIS_PLASMA_PHASE / (sqrt(judge->plasma.axis_kp2) * grid->dt),
          "gamma k_p c dt must be under %g on the axis", AXIS_PLASMA_PHASE);
    limit(judge, BY_PLASMA_STEP, MOST_PLASMA_PHASE / (sqrt(judge->plasma.peak_kp2) * grid->dt),
          "gamma k_p c dt must be under %g in the densest plasma", MOST_PLASMA_PHASE);
    const double finer = 1.01;
    Grid faster = *grid;
    for (int n = 0; (faster.gamma = pow(finer, n)) < HIGHEST_GAMMA; n++)
        if (long_step_growth(judge->deck, &faster, judge->plasma.peak_kp2) >
            (grid->r_layer ? MOST_ON_WAY_OUT : MOST_GROWTH))
            limit(judge, BY_GROWTH, faster.gamma / finer,
                  "light that crosses more than a row in a step must leave the box before it grows in the "
                  "plasma");
}

static int lowest_first(const void *first, const void *second)
{
    const BoostLimit *a = first, *b = second;
    return a->gamma != b->gamma ? (a->gamma > b->gamma) - (a->gamma < b->gamma)
                                : strcmp(a->reason, b->reason);
}

static Judge judge_create(const Deck *given)
{
    Deck *deck = deck_in_frame(given, 1);
    Judge judge = {deck, .grid = grid_create(deck)};
    judge.plasma = survey_plasma(deck, &judge.grid, first_lab_step(deck), deck->run.steps);
    double cells = judge.grid.nz + lab_window_travel(deck, deck->run.steps - first_lab_step(deck));
    judge.samples = (int)fmin(fmax(cells, 2), MOST_SAMPLES);
    judge.spacing = cells * judge.grid.dz / judge.samples;
    judge.values = allocate((size_t)judge.samples, sizeof *judge.values);
    deck->run.steps = (int64_t)MAX_STEPS; // a boosted run always outlasts the passing of its box
    for (LimitKind kind = 0; kind < LIMIT_KINDS; kind++)
        judge.of[kind].gamma = INFINITY;
    return judge;
}

static void judge_free(Judge *judge)
{
    free(judge->values);
    grid_free(&judge->grid);
    deck_free(judge->deck);
}

int beam_substeps(const Deck *deck, int species, double gamma)
{
    Judge judge = judge_create(deck);
    double phase = betatron_wavenumber(&judge, species, gamma) * time_step(deck) / (1 - frame_beta(deck));
    judge_free(&judge);
    return phase > BETATRON_PHASE ? (int)fmin(ceil(phase / SUBSTEP_PHASE), MOST_BEAM_SUBSTEPS) : 0;
}

BoostLimits boost_limits(const Deck *given)
{
    Judge judge = judge_create(given);
    const Deck *deck = judge.deck;
    limit(&judge, BY_PRECISION, HIGHEST_GAMMA, "rounding grows as gamma^2");
    limit(&judge, BY_WINDOW, gamma_for_cell(&judge, judge.grid.dz / (1 - deck->grid.window)),
          "the window must be faster than the frame");
    limit_by_step(&judge);
    limit_by_trapping(&judge);
    for (int l = 0; l < deck->laser_count; l++)
        limit_by_pulse(&judge, &deck->lasers[l]);
    for (int s = 0; s < deck->species_count; s++) {
        if (deck->species[s].beam)
            limit_by_beam(&judge, s);
        else if (judge.plasma.present[s])
            limit_by_external(&judge, s, INFINITY);
        if (deck->species[s].density > 0)
            limit_by_profile(&judge, &deck->species[s]);
    }

    BoostLimits limits = {0};
    for (LimitKind kind = 0; kind < LIMIT_KINDS; kind++)
        if (isfinite(judge.of[kind].gamma))
            limits.list[limits.count++] = judge.of[kind];
    qsort(limits.list, (size_t)limits.count, sizeof *limits.list, lowest_first);
    judge_free(&judge);
    return limits;
}
