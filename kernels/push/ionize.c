#include "kernels/push/ionize.h"

#include <stdlib.h>

#include "kernels/push/gather.h"
#include "kernels/push/on_device.h"

// No ion of the tile feels more of it, as the weights of a shape are positive and add up to 1.
static double bound_of(const ParticleGrid *grid, const FieldArray *array, const ParticleRange *range)
{
    int first = grid->refine_z * range->column - GATHER_MARGIN;
    int count = smaller(gathered_columns(grid), array->columns + GATHER_OVERHANG - first);
    double sum = 0;
    for (int slot = 0; slot < array->slots; slot++) {
        lanes largest = lanes_of(0);
        for (int k = 0; k < gathered_rows(grid); k++) {
            int row = folded_row(grid->refine_r * range->row + k - GATHER_MARGIN, grid->refine_r * grid->nr);
            const real *values = field_row(array, slot, row) + first;
            for (int i = 0; i < count; i += LANES)
                largest = lanes_max(lanes_max(lanes_load(values + i), -lanes_load(values + i)), largest);
        }
        real top = 0;
        for (int l = 0; l < LANES; l++)
            top = largest[l] > top ? largest[l] : top;
        sum += top;
    }
    return sum;
}

static double field_bound(const ParticleGrid *grid, const FieldArray *fields, const ParticleRange *range,
                          const Ionization *rule)
{
    double square = 0;
    for (int c = E_R; c <= E_Z; c++) {
        double bound = bound_of(grid, &fields[c], range);
        if (c != E_Z && is_boosted(grid->boost))
            bound =
                pow(grid->boost.gamma, 2) * (bound + bound_of(grid, &fields[c == E_R ? B_T : B_R], range));
        square += bound * bound;
    }
    double intensity = grid->envelope ? bound_of(grid, &fields[FIELD_COUNT + PHI_INTENSITY], range) : 0;
    const double rounding = 1.001;
    return rounding * (sqrt(square) + sqrt(intensity / rule->mean_square));
}

static bool has_ion_within(const ParticleRange *range, const Ionization *rule, double field)
{
    int states = 0;
    for (int level = 0; level < rule->count; level++)
        states = rule->levels[level].least_field <= field ? level + 1 : states;
    for (int i = 0; i < range->count && states > 0; i++)
        if (range->attribute[P_CHARGE_STATE][i] < (real)states)
            return true;
    return false;
}

// The range's particles are those of `ions` from `begin` on.
static void ionize_range(const ParticleGrid *grid, const FieldPatch *patch, const ParticleRange *range,
                         const Ionization *rule, const Tile *ions, size_t begin, Tile *electrons)
{
    lanes values[patch->vectors * LANES];
    const lanes *laser = values + grid->slots * FIELD_COUNT;
    for (int index = 0; index < range->count; index += LANES) {
        Place place;
        Vector e, b;
        locate(grid, patch, range, load_vector(range, P_X, index), &place);
        gather(patch, &place, values);
        sum_modes(grid->modes, values, place.angle, &e, &b);
        lanes steps = exposed_steps(grid, range, index);
        for (int l = 0; l < smaller(LANES, range->count - index); l++) {
            const real electric[3] = {e.x[l], e.y[l], e.z[l]}, magnetic[3] = {b.x[l], b.y[l], b.z[l]};
            const Exposure seen = exposure_of(grid, electric, magnetic, (const real *)laser + l, LANES);
            size_t ion = begin + index + l;
            real *state = &ions->attribute[P_CHARGE_STATE][ion];
            for (double time_left = rule->dt * steps[l], u[3];
                 frees_electron(rule, &seen, ions->id[ion], state, &time_left, u);) {
                Particle electron = freed_electron(ions, ion, *state, u);
                tile_append(electrons, &electron);
            }
        }
    }
}

void ionize(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *ions,
            const Ionization *rule, Tiles *electrons)
{
    ON_DEVICE(electrons, push->ionize, grid, fields, ions, rule, electrons);
#pragma omp parallel
    {
        FieldPatch *patch = field_patch_create(grid);
        Ranges ranges = {0};
#pragma omp for schedule(dynamic)
        for (int t = 0; t < electrons->along * electrons->across; t++) {
            ranges.count = 0;
            ranges_add(&ranges, ions, t / electrons->across, t % electrons->across);
            double bound = ranges.count ? field_bound(grid, fields, ranges.ranges, rule) : 0;
            for (int p = 0; p < ranges.count; p++)
                if (has_ion_within(&ranges.ranges[p], rule, bound)) {
                    field_patch_fill(patch, grid, fields, &ranges.ranges[p]);
                    ionize_range(grid, patch, &ranges.ranges[p], rule, &ions->tiles->tiles[t],
                                 (size_t)p * LARGEST_RANGE, &electrons->tiles[t]);
                }
        }
        free(ranges.ranges);
        free(patch);
    }
}
