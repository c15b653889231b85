#include "common/handover/regrid.h"

#include <math.h>
#include <stdlib.h>

#include "common/handover/plan.h"
#include "kernels/base/memory.h"

// Half the width of the interpolation, in cells of the coarser grid.
enum { AXIAL_REACH = 16, RADIAL_REACH = 6 };

typedef struct {
    int first, count;
    double *weight;
} Taps;

// A windowed sinc at `place` among the old nodes. `ratio` is the new spacing over the old.
static Taps taps_at(double place, double ratio, int reach)
{
    ratio = ratio > 1 + 1e-6 ? ratio : 1;
    bool on_node = ratio == 1 && fabs(place - round(place)) < 1e-6;
    double width = reach * ratio, sum = 0;
    Taps taps = {on_node ? (int)round(place) : (int)ceil(place - width),
                 .count = on_node ? 1 : (int)(2 * width) + 1};
    taps.weight = allocate((size_t)taps.count, sizeof *taps.weight);
    for (int n = 0; n < taps.count; n++) {
        double x = (taps.first + n - place) / ratio, inside = 1 - pow(x / reach, 2);
        if (inside > 0)
            sum += taps.weight[n] = (x == 0 ? 1 : sin(M_PI * x) / (M_PI * x)) * exp(10 * (sqrt(inside) - 1));
    }
    for (int n = 0; n < taps.count; n++)
        taps.weight[n] /= sum;
    return taps;
}

// The old rows, on the new columns.
static FieldArray along_z(const State *from, const FieldArray *array, bool staggered, const State *to,
                          int slots)
{
    const Grid *old = &from->grid, *grid = &to->grid;
    FieldArray out = field_create(slots, array->rows, grid->columns);
    double shift = staggered ? -0.5 : 0;
    bool same = same_columns(from, to);
#pragma omp parallel for schedule(static)
    for (int i = 0; i < grid->columns; i++) {
        double place = (state_column_z(to, i) + shift * grid->dz - state_column_z(from, 0)) / old->dz - shift;
        double taper = same ? 1 : layer_taper(grid, (i - grid->z_layer + 0.5 + shift));
        if (taper == 0 || fabs(place) > 2.0 * old->columns + AXIAL_REACH * grid->dz / old->dz)
            continue;
        Taps taps = taps_at(place, grid->dz / old->dz, AXIAL_REACH);
        for (int n = 0; n < taps.count; n++) {
            int column = old->periodic ? wrapped(taps.first + n, old->columns) : taps.first + n;
            for (int line = 0; line < slots * array->rows && column >= 0 && column < old->columns; line++)
                field_row(&out, 0, line)[i] +=
                    (real)(taper * taps.weight[n] * field_row(array, 0, line)[column]);
        }
        free(taps.weight);
    }
    return out;
}

// Gives `weight` to an old row, which may lie across the axis, on it, or past the box.
static void add_row_weight(const Grid *old, bool staggered, int parity, int row, double weight,
                           double *weights)
{
    static const double ON_AXIS[] = {1.5, -0.6, 0.1}; // of an even function
    if (staggered && row == -1) {
        for (int k = 0; k < 3 && parity > 0; k++)
            weights[k] += weight * ON_AXIS[k];
        return;
    }
    int image = row >= 0 ? row : -row - 1 - staggered;
    weights[smaller(image, old->nr - 1)] += row >= 0 ? weight : parity * weight;
}

// Past the old box, the flux of a charge and of a current goes on. All else fades within a few rows.
static double past_the_box(const Grid *old, Quantity quantity, int mode, double r)
{
    double edge = old->r_staggered[old->nr - 1];
    if (r <= edge)
        return 1;
    if (mode == 0 && quantity.staggered_r && quantity.parity < 0)
        return edge / r;
    return exp(-pow((r - edge) / (4 * grid_row_height(old, old->nr)), 2));
}

static void add_across(const Grid *old, const FieldArray *array, Quantity quantity, const Grid *grid,
                       int slot, int row, FieldArray *out)
{
    double offset = quantity.staggered_r ? 1 : 0.5,
           r = (quantity.staggered_r ? grid->r_staggered : grid->r)[row];
    double old_row = grid_row_at(old, fmin(r, old->r_staggered[old->nr - 1]));
    double ratio = grid_row_height(grid, fmin(row + offset, grid->nr)) / grid_row_height(old, old_row);
    double *weights = allocate((size_t)old->nr, sizeof *weights),
           fade = past_the_box(old, quantity, slot_mode(slot), r);
    Taps taps = taps_at(old_row - offset, ratio, RADIAL_REACH);
    int parity = axis_parity(slot_mode(slot), quantity.parity < 0);
    for (int n = 0; n < taps.count; n++)
        add_row_weight(old, quantity.staggered_r, parity, taps.first + n, fade * taps.weight[n], weights);
    for (int k = 0; k < old->nr; k++)
        for (int i = 0; i < grid->columns && weights[k] != 0; i++)
            field_row(out, slot, row)[i] += (real)(weights[k] * field_row(array, slot, k)[i]);
    free(taps.weight);
    free(weights);
}

void regrid(const State *from, const FieldArray *array, QuantityId id, const State *to, FieldArray *out)
{
    const Quantity quantity = quantity_on(&to->grid, id);
    FieldArray columns = along_z(from, array, quantity.staggered_z, to, smaller(array->slots, out->slots));
    FieldArray common = *out;
    common.slots = columns.slots;
    if (same_rows(from, to)) {
        field_add(&common, 1, &columns);
    } else {
#pragma omp parallel for schedule(dynamic)
        for (int line = 0; line < common.slots * common.rows; line++)
            add_across(&from->grid, &columns, quantity, &to->grid, line / common.rows, line % common.rows,
                       out);
    }
    field_free(&columns);
    exchange_guard_cells(out, to->grid.periodic);
}

void give_fields(State *state, EMFields *own)
{
    const Grid *grid = &state->grid;
    EMFields em = em_fields_in(state->arrays);
    for (int c = 0; c < FIELD_COUNT; c++) {
        field_add(&em.field[c], 1, &own->field[c]);
        exchange_guard_cells(&em.field[c], grid->periodic);
        for (int n = 0; n < grid->slots * grid->r_layer; n++) {
            FieldArray row = field_one_row(&own->field[c], n / grid->r_layer, grid->nr + n % grid->r_layer),
                       memory = field_one_row(&em.wall[c], 0, n);
            field_add(&memory, 1, &row);
            exchange_guard_cells(&memory, grid->periodic);
        }
    }
    em_fields_free(own);
}
