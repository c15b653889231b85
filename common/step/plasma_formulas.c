#include "common/step/plasma_formulas.h"

#include <math.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/deck/source.h"
#include "kernels/base/constants.h"
#include "kernels/push/ionization.h"

PlasmaFormulas plasma_formulas_compile(const Deck *deck, const SpeciesSettings *settings)
{
    PlasmaFormulas formulas = {expression_compile(&deck->constants, &settings->profile, POSITION_VARIABLES),
                               {expression_compile(&deck->constants, &settings->ux, POSITION_VARIABLES),
                                expression_compile(&deck->constants, &settings->uy, POSITION_VARIABLES),
                                expression_compile(&deck->constants, &settings->uz, POSITION_VARIABLES)},
                               .recipe.table = settings->table};
    PlasmaRecipe *recipe = &formulas.recipe;
    recipe->profile = formulas.profile->program;
    recipe->depth = recipe->profile.depth;
    for (int d = 0; d < 3; d++) {
        recipe->u[d] = formulas.u[d]->program;
        recipe->depth = larger(recipe->depth, recipe->u[d].depth);
    }
    return formulas;
}

bool plasma_drifts(const SpeciesSettings *settings)
{
    return !formula_is_zero(&settings->ux) || !formula_is_zero(&settings->uy) ||
           !formula_is_zero(&settings->uz);
}

void plasma_formulas_free(PlasmaFormulas *formulas)
{
    expression_free(formulas->profile);
    for (int d = 0; d < 3; d++)
        expression_free(formulas->u[d]);
}

bool sample_formulas(const PlasmaFormulas *formulas, double r, double theta, double z, PlasmaSample *sample)
{
    double stack[formulas->recipe.depth];
    return plasma_sample(&formulas->recipe, r, theta, z, stack, sample);
}

void plasma_sample_fail(const SpeciesSettings *settings, const PlasmaSample *sample)
{
    const Formula *formula = &settings->profile, *drifts[] = {&settings->ux, &settings->uy, &settings->uz};
    double value = sample->profile;
    for (int d = 0; d < 3 && is_density(sample->profile); d++)
        if (!is_momentum(sample->u[d])) {
            formula = drifts[d];
            value = sample->u[d];
        }
    fail(STATUS_BAD_INPUT, "%s: is %s (%g) at x = %.6g um, y = %.6g um, z = %.6g um", formula->place,
         !isfinite(value)                ? "not finite"
         : formula == &settings->profile ? "negative"
                                         : "past the limit of 1e12",
         value, sample->x, sample->y, sample->z);
}

static bool varies_round(const Expression *expression)
{
    return expression_uses(expression, VAR_X) || expression_uses(expression, VAR_Y) ||
           expression_uses(expression, VAR_THETA);
}

static bool varies_across(const Expression *expression)
{
    return varies_round(expression) || expression_uses(expression, VAR_R);
}

static double speed_along_z(const double u[3])
{
    double speed = u[2] / sqrt(1 + u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
    return isfinite(speed) ? speed : 0;
}

double lattice_speed(const PlasmaFormulas *formulas, double r, double theta)
{
    double u[3] = {0}, at[VARIABLE_COUNT] = {0};
    set_position_variables(at, r * cos(theta), r * sin(theta), 0, r, theta);
    for (int d = 0; d < 3; d++)
        if (!expression_uses(formulas->u[d], VAR_Z))
            u[d] = expression_evaluate(formulas->u[d], at);
    return speed_along_z(u);
}

static bool drift_varies_round(const PlasmaFormulas *formulas)
{
    return varies_round(formulas->u[0]) || varies_round(formulas->u[1]) || varies_round(formulas->u[2]);
}

bool plasma_varies_round(const PlasmaFormulas *formulas)
{
    return varies_round(formulas->profile) || drift_varies_round(formulas);
}

bool plasma_speed_varies_round(const PlasmaFormulas *formulas)
{
    Expression *const *u = formulas->u;
    bool drifts =
        !expression_uses(u[2], VAR_Z) && (varies_across(u[2]) || lattice_speed(formulas, 1, 0) != 0);
    return drifts && drift_varies_round(formulas);
}

enum { RADII = 32 };

// The nth of the points across a species that stand for all.
static void probe_point(const Grid *grid, const SpeciesSettings *settings, int radii, int n, double *r,
                        double *theta)
{
    const double golden_angle = M_PI * (3 - sqrt(5));
    double outermost = fmax(0, settings->r_max / UNIT_LENGTH - grid->dr / settings->ppc_r / 2);
    *r = outermost * (n % radii + 1) / radii;
    *theta = remainder(n * golden_angle, 2 * M_PI);
}

double most_passed_speed(const Deck *deck, const Grid *grid, const SpeciesSettings *settings,
                         const PlasmaFormulas *formulas)
{
    double most = deck->grid.window;
    for (int n = 0; n < RADII; n++) {
        double r = 0, theta = 0;
        probe_point(grid, settings, RADII, n, &r, &theta);
        double speed = lattice_speed(formulas, r, theta);
        most = fabs(speed - deck->grid.window) > fabs(most - deck->grid.window) ? speed : most;
    }
    return most;
}

// In cells of a lattice, which the window passes at their relative speed.
static double window_travel(const Deck *deck, const Grid *grid, double speed)
{
    return grid->periodic ? 0 : (deck->grid.window - speed) * deck->solver.cfl * (double)deck->run.steps;
}

// A lattice cannot follow a drift that depends on z. Plasma then enters at the lattice's rate, and its own
// speed packs or thins it. Returns whether that shows at an end of the box.
static bool enters_unevenly(const Deck *deck, const Grid *grid, const PlasmaSample *sample, double lattice)
{
    const double most_error = 0.01;
    double cell = (sample->z - grid->z_min) / grid->dz, window = deck->grid.window,
           own = speed_along_z(sample->u);
    bool enters =
        (cell > grid->nz && window > fmin(own, lattice)) || (cell < 0 && window < fmax(own, lattice));
    return !grid->periodic && enters && sample->profile > 0 &&
           fabs(own - lattice) > most_error * fabs(window - own);
}

static void warn_of_drift(const PlasmaFormulas *formulas, const SpeciesSettings *settings,
                          const PlasmaSample *sample, double packing)
{
    const Formula *formula = expression_uses(formulas->u[2], VAR_Z)   ? &settings->uz
                             : expression_uses(formulas->u[0], VAR_Z) ? &settings->ux
                                                                      : &settings->uy;
    warning("%s: the drift depends on z, so new plasma starts to move only as it reaches the box: from z = "
            "%.4g um it "
            "enters with %.3g times its density; use a drift without z, and a species for each stream",
            formula->place, sample->z, packing);
}

void check_plasma(const Deck *deck, const Grid *grid, const SpeciesSettings *settings)
{
    enum { MOST_SAMPLES = 1000000 };
    PlasmaFormulas formulas = plasma_formulas_compile(deck, settings);
    bool across = varies_across(formulas.profile);
    for (int d = 0; d < 3; d++)
        across = across || varies_across(formulas.u[d]);
    int radii = across ? RADII : 1;

    double travel = window_travel(deck, grid, most_passed_speed(deck, grid, settings, &formulas));
    double length = fabs(travel) + grid->nz + grid->z_layer;
    double ids = 2 * (fabs(travel) + length) * settings->slices * grid->nr * settings->ppc_r *
                 settings->ppc_theta * MAX_SPECIES * (1 + atomic_number(settings->particle));
    if (atomic_number(settings->particle) && ids > ldexp(1, ION_ID_BITS))
        fail(STATUS_BAD_INPUT, "%s: species.%s would load more ions than have ids; shorten the run",
             deck_place(deck, "run", "steps"), settings->name);
    int slices = (int)fmin(length * settings->slices, (double)MOST_SAMPLES / radii);
    bool warned = false;
    for (int n = 0; n < slices * radii && settings->density > 0; n++) {
        double r = 0, theta = 0;
        probe_point(grid, settings, radii, n, &r, &theta);
        int slice = n / radii;
        double speed = lattice_speed(&formulas, r, theta), passed = window_travel(deck, grid, speed);
        double cell = fmin(passed, 0) - 0.5 * grid->z_layer +
                      (slice + 0.5) * (fabs(passed) + grid->nz + grid->z_layer) / slices;
        PlasmaSample sample;
        if (!sample_formulas(&formulas, r, theta, grid->z_min + cell * grid->dz, &sample))
            plasma_sample_fail(settings, &sample);
        if (!warned && enters_unevenly(deck, grid, &sample, speed)) {
            warn_of_drift(
                &formulas, settings, &sample,
                fmax(0, (deck->grid.window - speed) / (deck->grid.window - speed_along_z(sample.u))));
            warned = true;
        }
    }
    plasma_formulas_free(&formulas);
}
