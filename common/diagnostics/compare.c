#include "common/diagnostics/compare.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/diagnostics/density.h"
#include "kernels/base/constants.h"

static bool same_grid(Verdict *verdict, const Grid *a, const Grid *b)
{
    const struct {
        const char *name;
        double a, b;
    } figures[] = {
        {"grid modes", a->modes, b->modes},
        {"grid nz", a->nz, b->nz},
        {"grid nr", a->nr, b->nr},
        {"grid absorbing columns", a->z_layer, b->z_layer},
        {"grid absorbing rows", a->r_layer, b->r_layer},
        {"grid z_min in um", a->z_min, b->z_min},
        {"grid dz in um", a->dz, b->dz},
        {"grid dr in um", a->dr, b->dr},
        {"grid r_max in um", a->r_staggered[a->nr - 1], b->r_staggered[b->nr - 1]},
        {"grid c dt in um", a->dt, b->dt},
        {"grid height of the last row in um", grid_row_height(a, a->nr), grid_row_height(b, b->nr)},
        {"grid radius of the middle row in um", a->r[a->nr / 2], b->r[b->nr / 2]},
    };
    bool same = true;
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
        same &= verdict_require_equal(verdict, figures[i].name, figures[i].a, figures[i].b);
    return same;
}

static double largest_value(const FieldArray *array)
{
    double largest = 0;
    for (int slot = 0; slot < array->slots; slot++)
        for (int row = 0; row < array->rows; row++)
            for (int i = 0; i < array->columns; i++)
                largest = fmax(largest, fabs(field_row(array, slot, row)[i]));
    return largest;
}

// The quantities of one group of the file share a scale: the components of J, or of E and cB. The wall's
// own fields are parts of E and B or of the envelope, and hold only rounding noise until a wave arrives.
static bool sets_scale_of(const Quantity *other, const Quantity *quantity)
{
    size_t group = strcspn(quantity->name, "/") + 1;
    return strncmp(other->name, quantity->name, group) == 0 ||
           (strstr(quantity->name, "wall_memory/") && strstr(other->name, "fields/")) ||
           (strstr(quantity->name, "envelope_wall/") && strstr(other->name, "envelope/"));
}

// `index` counts the quantity's values in order of slot, row and column.
static char *describe_node(const State *state, const Quantity *quantity, size_t index)
{
    const Grid *grid = &state->grid;
    size_t columns = (size_t)quantity->array->columns, rows = (size_t)quantity->array->rows;
    int column = (int)(index % columns), row = (int)(index / columns % rows),
        slot = (int)(index / columns / rows);
    double r = (quantity->staggered_r ? grid->r_staggered : grid->r)[quantity->first_row + row];
    double z = state_column_z(state, column) - (quantity->staggered_z ? grid->dz / 2 : 0);
    const char *part = is_cos_slot(slot) ? " cos" : " sin";
    return text_format("[%d, %d, %d] (mode %d%s, r = %.6g um, z = %.6g um)", slot, row, column,
                       slot_mode(slot), slot == 0 ? "" : part, r, z);
}

static void compare_quantity(Verdict *verdict, const State *state, const Quantity *a, const Quantity *b,
                             double scale)
{
    Tally tally = {.scale = scale};
    for (int slot = 0; slot < a->array->slots; slot++)
        for (int row = 0; row < a->array->rows; row++) {
            const real *in_a = field_row(a->array, slot, row), *in_b = field_row(b->array, slot, row);
            for (int i = 0; i < a->array->columns; i++)
                tally_add(&tally, verdict, in_a[i], in_b[i], tally.count);
        }
    if (tally.count == 0)
        return;
    char *place = describe_node(state, a, tally.index);
    verdict_add_tally(verdict, &tally, a->name, place, a->unit_si, strcmp(a->unit, "1") == 0 ? "" : a->unit);
    free(place);
}

// Where ions and electrons cancel, the background holds only the rounding of their charge.
static double largest_charge_density(Simulation *sim)
{
    double largest = 0;
    for (int s = 0; s < sim->state->deck->species_count; s++) {
        FieldArray density = charge_density(sim, s);
        largest = fmax(largest, largest_value(&density));
        field_free(&density);
    }
    return largest;
}

static void compare_quantities(Verdict *verdict, Simulation *sim, const State *b)
{
    const State *a = sim->state;
    Quantity in_a[QUANTITY_COUNT], in_b[QUANTITY_COUNT];
    int count = 0;
    for (QuantityId id = 0; id < QUANTITY_COUNT; id++) {
        in_a[count] = state_quantity(a, id);
        in_b[count] = state_quantity(b, id);
        bool first = state_holds(a, id), second = state_holds(b, id);
        if (first != second)
            verdict_add_difference(verdict, "%s: only the %s state has it", in_a[count].name,
                                   first ? "first" : "second");
        count += first && second;
    }
    double largest[QUANTITY_COUNT];
    for (int q = 0; q < count; q++)
        largest[q] = fmax(largest_value(in_a[q].array), largest_value(in_b[q].array));
    for (int q = 0; q < count; q++) {
        bool is_charge = in_a[q].array == state_field(a, Q_BACKGROUND) && verdict->tolerance > 0;
        double scale = is_charge ? largest_charge_density(sim) : 0;
        for (int other = 0; other < count; other++)
            if (sets_scale_of(&in_a[other], &in_a[q]))
                scale = fmax(scale, largest[other]);
        compare_quantity(verdict, a, &in_a[q], &in_b[q], scale);
    }
}

// One that a state lacks has had nothing added to it yet.
static void compare_accumulator(Verdict *verdict, const Accumulator *a, const Accumulator *b)
{
    const Accumulator *either = a ? a : b;
    char *name = text_format("accumulators/%s", either->name);
    if (a && b && a->count != b->count) {
        verdict_add_difference(verdict, "%s: %zu values against %zu", name, a->count, b->count);
    } else {
        Tally tally = {0};
        for (size_t n = 0; n < either->count; n++)
            tally.scale = fmax(tally.scale, fmax(fabs(either->values[n]), b ? fabs(b->values[n]) : 0));
        for (size_t n = 0; n < either->count; n++)
            tally_add(&tally, verdict, a ? a->values[n] : 0, b ? b->values[n] : 0, n);
        char *place = text_format("[%zu]", tally.index);
        verdict_add_tally(verdict, &tally, name, place, 1, "");
        free(place);
    }
    free(name);
}

void compare_states(Verdict *verdict, Simulation *sim, State *b)
{
    State *a = sim->state;
    verdict_require_equal(verdict, "step", (double)a->clock.step, (double)b->clock.step);
    bool same_stage = a->clock.stage == b->clock.stage;
    if (!same_stage)
        verdict_add_difference(verdict, "last stage: %s against %s", last_stage_name(&a->clock),
                               last_stage_name(&b->clock));
    verdict_require_equal(verdict, "time of the first step", a->clock.first_time, b->clock.first_time);
    verdict_require_equal(verdict, "window travel in cells", a->clock.window_travel, b->clock.window_travel);
    verdict_require_equal(verdict, "shift of the envelope's carrier in 1/um", a->carrier_shift,
                          b->carrier_shift);
    if (!same_grid(verdict, &a->grid, &b->grid) || !same_stage)
        return;

    compare_quantities(verdict, sim, b);
    for (const Accumulator *sum = a->accumulators; sum; sum = sum->next)
        compare_accumulator(verdict, sum, accumulator_find(b->accumulators, sum->name));
    for (const Accumulator *sum = b->accumulators; sum; sum = sum->next)
        if (!accumulator_find(a->accumulators, sum->name))
            compare_accumulator(verdict, NULL, sum);
    if (verdict_require_equal(verdict, "number of species", a->deck->species_count, b->deck->species_count))
        for (int s = 0; s < a->deck->species_count; s++)
            compare_species(verdict, a, b, s);
}
