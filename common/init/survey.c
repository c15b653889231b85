#include "common/init/survey.h"

#include <math.h>
#include <stdlib.h>

#include "common/deck/frame.h"
#include "common/init/gaussian.h"
#include "common/state/state.h"
#include "common/step/adk.h"
#include "common/step/plasma_formulas.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

enum { MOST_SLICES = 4096, RADII = 12, MOMENTS = 256, MOST_TRIED = 1 << 24 };

// Evenly spaced slices along the window's way. Places are in cells from the box's lower edge at step 0.
typedef struct {
    const Deck *deck;
    const Grid *grid;
    double z_origin;
    double first_step, last_step;
    double begin, spacing;
    int slices;
    double *peak_kp2, *axis_kp2; // [slice]
    double particles[MOMENTS], tiles[MOMENTS];
} Way;

// Where the region that holds particles begins, in a plasma that drifts at `speed`.
static double region_begin(const Way *way, double speed, double step)
{
    double passing = way->grid->periodic ? 0 : window_over_light(way->deck) - speed;
    return passing * way->deck->solver.cfl * step - 0.5 * way->grid->z_layer;
}

static double region_length(const Grid *grid)
{
    return grid->nz + grid->z_layer;
}

static void lay_slices(Way *way, const PlasmaFormulas *formulas)
{
    double low = INFINITY, high = -INFINITY;
    for (int s = 0; s < way->deck->species_count; s++) {
        double speed = most_passed_speed(way->deck, way->grid, &way->deck->species[s], &formulas[s]);
        double from = region_begin(way, speed, way->first_step),
               to = region_begin(way, speed, way->last_step);
        low = fmin(low, fmin(from, to));
        high = fmax(high, fmax(from, to) + region_length(way->grid));
    }
    way->begin = low;
    way->slices = (int)fmin(ceil(high - low), MOST_SLICES);
    way->spacing = (high - low) / way->slices;
}

static double ring_count(const Grid *grid, const SpeciesSettings *settings)
{
    double r_max = fmin(settings->r_max / UNIT_LENGTH, grid->r_staggered[grid->nr - 1]);
    return ceil(grid_row_at(grid, r_max) * settings->ppc_r - 0.5);
}

// How many electrons the lasers, as they are at their focus, free from an ion at this radius.
static int electrons_freed(const Way *way, const SpeciesSettings *settings, const Ionization *rule, double r)
{
    int most = 0;
    for (const LaserSettings *laser = way->deck->lasers; laser < way->deck->lasers + way->deck->laser_count;
         laser++) {
        const Gaussian pulse = gaussian_of(laser);
        double field = pulse.a0 * pulse.k0 * exp(-pow(r / pulse.waist, 2));
        most = larger(most, levels_lost(rule, settings->charge_state, field, pulse.length / 4));
    }
    return most;
}

// Adds the species' k_p^2 to a slice, and returns its mean number of particles on a site, with the electrons
// that they free.
static double sample_slice(Way *way, const SpeciesSettings *settings, const PlasmaFormulas *formulas,
                           const Ionization *rule, int slice)
{
    const Grid *grid = way->grid;
    const double golden_angle = M_PI * (3 - sqrt(5));
    double z = way->z_origin + (way->begin + (slice + 0.5) * way->spacing) * grid->dz;
    if (grid->beta > 0 && z < way->deck->grid.z_min / UNIT_LENGTH) // none is loaded there
        return 0;
    double charge = atomic_number(settings->particle) ? settings->charge_state : settings->charge;
    double rings = ring_count(grid, settings), peak = 0, filled = 0;
    for (int n = 0; n < RADII; n++) {
        double r = grid_radius(grid, (0.5 + (rings - 1) * n / (RADII - 1)) / settings->ppc_r);
        PlasmaSample sample;
        if (!sample_formulas(formulas, r, remainder((slice + n) * golden_angle, 2 * M_PI), z, &sample))
            continue;
        int freed = electrons_freed(way, settings, rule, r);
        double unit_kp2 = settings->density / UNIT_DENSITY * (charge * charge / settings->mass + freed);
        if (n == 0)
            way->axis_kp2[slice] += unit_kp2 * sample.profile;
        peak = fmax(peak, unit_kp2 * sample.profile);
        filled += sample.profile > 0 ? 1 + freed : 0;
    }
    way->peak_kp2[slice] += peak;
    return filled / RADII;
}

// `before[slice]` is the filled length, in cells, up to the start of each slice and the end of the last.
static double filled_up_to(const Way *way, const double *before, double place)
{
    double slices = fmin(fmax((place - way->begin) / way->spacing, 0), way->slices);
    int slice = smaller((int)slices, way->slices - 1);
    return before[slice] + (slices - slice) * (before[slice + 1] - before[slice]);
}

// Returns whether the species has any particle, and adds the most that it has to `peaks`.
static bool add_species(Way *way, double *peaks, const SpeciesSettings *settings,
                        const PlasmaFormulas *formulas)
{
    double rings = ring_count(way->grid, settings),
           speed = most_passed_speed(way->deck, way->grid, settings, formulas);
    if (settings->beam) {
        for (int moment = 0; moment < MOMENTS; moment++)
            way->particles[moment] += (double)settings->beam->count;
        *peaks += (double)settings->beam->count;
    }
    if (settings->density == 0 || rings < 1)
        return false;
    double *before = allocate((size_t)way->slices + 1, sizeof *before);
    Ionization rule = ionization_create(way->deck, way->grid, (int)(settings - way->deck->species));
    for (int slice = 0; slice < way->slices; slice++)
        before[slice + 1] =
            before[slice] + way->spacing * sample_slice(way, settings, formulas, &rule, slice);
    free(rule.levels);
    double most = 0;
    for (int moment = 0; moment < MOMENTS; moment++) {
        double step = way->first_step + (way->last_step - way->first_step) * moment / (MOMENTS - 1);
        double begin = region_begin(way, speed, step);
        double cells =
            filled_up_to(way, before, begin + region_length(way->grid)) - filled_up_to(way, before, begin);
        double particles = cells * settings->slices * rings * settings->ppc_theta;
        most = fmax(most, particles);
        way->particles[moment] += particles;
        way->tiles[moment] += cells / TILE_COLUMNS * ceil(rings / settings->ppc_r / TILE_ROWS);
    }
    *peaks += most;
    bool present = before[way->slices] > 0;
    free(before);
    return present;
}

PlasmaSurvey survey_plasma(const Deck *deck, const Grid *grid, int64_t first_step, int64_t last_step)
{
    PlasmaSurvey survey = {0};
    if (deck->species_count == 0)
        return survey;
    PlasmaFormulas formulas[MAX_SPECIES];
    for (int s = 0; s < deck->species_count; s++)
        formulas[s] = plasma_formulas_compile(deck, &deck->species[s]);
    const Clock first = first_clock(deck);
    Way way = {deck,
               grid,
               grid_z_origin(grid, &first),
               (double)first_step,
               (double)last_step,
               .peak_kp2 = allocate(MOST_SLICES, sizeof(double)),
               .axis_kp2 = allocate(MOST_SLICES, sizeof(double))};
    lay_slices(&way, formulas);
    for (int s = 0; s < deck->species_count; s++) {
        double peak = 0;
        survey.present[s] = add_species(&way, &peak, &deck->species[s], &formulas[s]);
        survey.sum_of_peaks += peak;
        AttributeSet optional = species_attributes(deck, s) & LASTING_SET & ~COMMON_SET;
        survey.optional_bytes += peak * __builtin_popcountll(optional) * sizeof(real);
        plasma_formulas_free(&formulas[s]);
    }
    for (int s = 0; s < deck->species_count; s++)
        if (deck->species[s].ionize_into)
            survey.present[deck->species[s].electrons] |= survey.present[s];
    for (int slice = 0; slice < way.slices; slice++) {
        survey.peak_kp2 = fmax(survey.peak_kp2, way.peak_kp2[slice]);
        survey.axis_kp2 = fmax(survey.axis_kp2, way.axis_kp2[slice]);
    }
    for (int moment = 0; moment < MOMENTS; moment++) {
        survey.most_particles = fmax(survey.most_particles, way.particles[moment]);
        survey.most_tiles = fmax(survey.most_tiles, way.tiles[moment]);
        survey.mean_particles += way.particles[moment] / MOMENTS;
    }
    free(way.peak_kp2);
    free(way.axis_kp2);
    return survey;
}

// Every ring counts as full if the profile depends on the angle, or if there are too many to try.
static double filled_rings(const Deck *deck, const Grid *grid, const SpeciesSettings *settings)
{
    double rings = ring_count(grid, settings), slices = region_length(grid) * settings->slices, filled = 0;
    PlasmaFormulas formulas = plasma_formulas_compile(deck, settings);
    bool tried = rings * slices <= MOST_TRIED && !expression_uses(formulas.profile, VAR_X) &&
                 !expression_uses(formulas.profile, VAR_Y) && !expression_uses(formulas.profile, VAR_THETA);
    for (int ring = 0; tried && ring < rings; ring++) {
        double r = grid_radius(grid, (ring + 0.5) / settings->ppc_r);
        for (int slice = 0; slice < slices; slice++) {
            double z = grid->z_min + ((slice + 0.5) / settings->slices - 0.5 * grid->z_layer) * grid->dz;
            PlasmaSample sample;
            filled += sample_formulas(&formulas, r, 0, z, &sample) && sample.profile > 0;
        }
    }
    plasma_formulas_free(&formulas);
    return tried ? filled : rings * slices;
}

double most_at_start(const Deck *deck, const Grid *grid)
{
    double count = 0;
    for (const SpeciesSettings *species = deck->species; species < deck->species + deck->species_count;
         species++)
        if (species->beam)
            count += (double)species->beam->count;
        else if (species->density > 0)
            count += filled_rings(deck, grid, species) * species->ppc_theta;
    return count;
}
