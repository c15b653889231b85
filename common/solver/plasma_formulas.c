#include "common/solver/plasma_formulas.h"

#include <math.h>

#include "common/base/fail.h"
#include "kernels/base/constants.h"

PlasmaFormulas plasma_formulas_compile(const Deck *deck, const SpeciesSettings *settings)
{
    PlasmaFormulas formulas = {expression_compile(deck, &settings->profile, POSITION_VARIABLES),
                               {expression_compile(deck, &settings->ux, POSITION_VARIABLES),
                                expression_compile(deck, &settings->uy, POSITION_VARIABLES),
                                expression_compile(deck, &settings->uz, POSITION_VARIABLES)},
                               .recipe.table = settings->table};
    PlasmaRecipe *recipe = &formulas.recipe;
    recipe->profile = expression_program(formulas.profile);
    recipe->depth = recipe->profile.depth;
    for (int d = 0; d < 3; d++) {
        recipe->u[d] = expression_program(formulas.u[d]);
        recipe->depth = larger(recipe->depth, recipe->u[d].depth);
    }
    return formulas;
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

static bool varies_across(const Expression *expression)
{
    return expression_uses(expression, VAR_X) || expression_uses(expression, VAR_Y) ||
           expression_uses(expression, VAR_R) || expression_uses(expression, VAR_THETA);
}

double plasma_uniform_speed(const PlasmaFormulas *formulas)
{
    double u[3] = {0}, anywhere[VARIABLE_COUNT] = {0};
    for (int d = 0; d < 3; d++)
        if (!varies_across(formulas->u[d]) && !expression_uses(formulas->u[d], VAR_Z))
            u[d] = expression_evaluate(formulas->u[d], anywhere);
    double speed = u[2] / sqrt(1 + u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
    return isfinite(speed) ? speed : 0;
}

void check_plasma(const Deck *deck, const Grid *grid, const SpeciesSettings *settings)
{
    enum { MOST_SAMPLES = 1000000, RADII = 32 };
    const double golden_angle = M_PI * (3 - sqrt(5));
    PlasmaFormulas formulas = plasma_formulas_compile(deck, settings);
    bool across = varies_across(formulas.profile);
    for (int d = 0; d < 3; d++)
        across = across || varies_across(formulas.u[d]);
    int radii = across ? RADII : 1;

    // In cells of the lattice, which the window passes at their relative speed.
    double speed = grid->periodic ? 0 : deck->grid.window - plasma_uniform_speed(&formulas);
    double travel = speed * deck->solver.cfl * (double)deck->run.steps;
    double first = fmin(travel, 0) - 0.5 * grid->z_layer, length = fabs(travel) + grid->nz + grid->z_layer;
    double ids = 2 * (fabs(travel) + length) * settings->ppc_z * grid->nr * settings->ppc_r *
                 settings->ppc_theta * MAX_SPECIES * (1 + atomic_number(settings->particle));
    if (atomic_number(settings->particle) && ids > (double)ION_ID_MASK)
        fail(STATUS_BAD_INPUT, "%s: species.%s would load more ions than have ids; shorten the run",
             deck_place(deck, "run", "steps"), settings->name);
    int slices = (int)fmin(length * settings->ppc_z, (double)MOST_SAMPLES / radii);
    double outermost = fmax(0, settings->r_max / UNIT_LENGTH - grid->dr / settings->ppc_r / 2);
    for (int n = 0; n < slices * radii && settings->density > 0; n++) {
        int slice = n / radii;
        double z = grid->z_origin + (first + (slice + 0.5) * length / slices) * grid->dz;
        PlasmaSample sample;
        if (!sample_formulas(&formulas, outermost * (n % radii + 1) / radii,
                             remainder(n * golden_angle, 2 * M_PI), z, &sample))
            plasma_sample_fail(settings, &sample);
    }
    plasma_formulas_free(&formulas);
}
