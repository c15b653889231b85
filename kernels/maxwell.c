#include "kernels/maxwell.h"

#include "kernels/lanes.h"

const Component YEE_GRID[FIELD_COUNT] = {
    [E_R] = {true, false, false, {{BY_THETA, B_Z, +1, 0}, {BY_Z, B_T, -1, 0}}},
    [E_T] = {false, false, true, {{BY_Z, B_R, +1, 0}, {BY_R, B_Z, -1, GRADIENT_BZ}}},
    [E_Z] = {false, true, false, {{BY_R, B_T, +1, DIVERGENCE}, {BY_THETA, B_R, -1, 0}}},
    [B_R] = {false, true, true, {{BY_THETA, E_Z, -1, 0}, {BY_Z, E_T, +1, 0}}},
    [B_T] = {true, true, false, {{BY_Z, E_R, -1, 0}, {BY_R, E_Z, +1, GRADIENT}}},
    [B_Z] = {true, false, true, {{BY_R, E_T, -1, DIVERGENCE_ET}, {BY_THETA, E_R, +1, 0}}},
};

// One step of Horner's rule on one system: out = base + time H in - charge J.
typedef struct {
    const Maxwell *maxwell;
    int system;
    const Psi *base, *in, *out;
    const Planes *current; // NULL without a source
    real time, charge;
    int wall_row;
} Term;

// A row of values, and the factor that it enters a sum with.
typedef struct {
    const real *values;
    real factor;
} Scaled;

static int component_slot(int component, int system)
{
    return YEE_GRID[component].in_partner ? slot_partner(system) : system;
}

static Psi system_of(const Psi *psi, int system)
{
    Psi one;
    for (int c = 0; c < FIELD_COUNT; c++) {
        one.field[c] = planes_slot(&psi->field[c], component_slot(c, system));
        one.wall[c] = planes_slot(&psi->wall[c], component_slot(c, system));
    }
    return one;
}

// The rows of one of the two derivatives in a component's curl.
static void differentiate(const Term *term, int c, const CurlTerm *curl, Block block,
                          real spare[BAND_ROWS][STRIP], Scaled rows[BAND_ROWS])
{
    const Maxwell *maxwell = term->maxwell;
    const Planes *in = &term->in->field[curl->of];
    if (curl->by == BY_R)
        band_apply(&maxwell->radial[curl->radial][slot_mode(term->system)], in, block, spare);
    for (int k = 0; k < block.rows; k++) {
        const real *values = planes_row(in, 0, block.row + k) + block.column;
        rows[k] = (Scaled){spare[k], (real)curl->sign * term->time};
        if (curl->by == BY_Z)
            stencil_apply(&maxwell->dz[YEE_GRID[c].staggered_z], values, spare[k], block.columns);
        if (curl->by == BY_THETA) {
            rows[k].values = values;
            rows[k].factor *= (real)slot_turn(component_slot(c, term->system)) *
                              maxwell->inverse_r[YEE_GRID[c].staggered_r][block.row + k];
        }
    }
}

BODY lanes add_three(lanes sum, Scaled a, Scaled b, Scaled c, int i)
{
    return sum + a.factor * lanes_load(a.values + i) + b.factor * lanes_load(b.values + i) +
           c.factor * lanes_load(c.values + i);
}

static void finish_row(const Term *term, int c, int row, Block block, Scaled first, Scaled second)
{
    Scaled source = {first.values, 0};
    if (term->current && c < CURRENT_COUNT)
        source = (Scaled){planes_row(&term->current[c], component_slot(c, term->system), row) + block.column,
                          -term->charge};
    const real *base = planes_row(&term->base->field[c], 0, row) + block.column;
    real *out = planes_row(&term->out->field[c], 0, row) + block.column;
    int depth = row - term->wall_row;
    if (depth < 0) {
        for (int i = 0; i < block.columns; i += LANES)
            lanes_store(out + i, add_three(lanes_load(base + i), first, second, source, i));
        return;
    }
    WallRates rates = term->maxwell->wall_rates[c][depth];
    real feed = term->time * rates.feed, damp = term->time * rates.damp, forget = term->time * rates.forget;
    const real *in = planes_row(&term->in->field[c], 0, row) + block.column;
    const real *wall_in = planes_row(&term->in->wall[c], 0, depth) + block.column;
    const real *wall_base = planes_row(&term->base->wall[c], 0, depth) + block.column;
    real *wall_out = planes_row(&term->out->wall[c], 0, depth) + block.column;
    for (int i = 0; i < block.columns; i += LANES) {
        lanes change = add_three(lanes_of(0), first, second, source, i), memory = lanes_load(wall_in + i);
        lanes_store(out + i, lanes_load(base + i) + change + feed * memory - damp * lanes_load(in + i));
        lanes_store(wall_out + i, lanes_load(wall_base + i) + change - forget * memory);
    }
}

static void close_ends(const Term *term, int c, int row)
{
    int columns = term->out->field[c].columns;
    row_close_ends(planes_row(&term->out->field[c], 0, row), columns, term->maxwell->periodic);
    if (row >= term->wall_row)
        row_close_ends(planes_row(&term->out->wall[c], 0, row - term->wall_row), columns,
                       term->maxwell->periodic);
}

// Called by every thread of a team.
static void add_term(const Term *term)
{
    const Planes *shape = &term->in->field[0];
    bool periodic = term->maxwell->periodic;
#pragma omp for collapse(2) schedule(static)
    for (int index = 0; index < block_count(shape); index++) {
        for (int c = 0; c < FIELD_COUNT; c++) {
            Block block = block_at(shape, index);
            _Alignas(64) real spare[2][BAND_ROWS][STRIP];
            Scaled rows[2][BAND_ROWS];
            for (int t = 0; t < 2; t++)
                differentiate(term, c, &YEE_GRID[c].terms[t], block, spare[t], rows[t]);
            for (int k = 0; k < block.rows; k++) {
                finish_row(term, c, block.row + k, block, rows[0][k], rows[1][k]);
                if (!periodic && block.column + block.columns > shape->columns)
                    close_ends(term, c, block.row + k);
            }
        }
    }
    if (!periodic)
        return;
#pragma omp for schedule(static) // each end needs the other's block
    for (int row = 0; row < shape->rows; row++)
        for (int c = 0; c < FIELD_COUNT; c++)
            close_ends(term, c, row);
}

void maxwell_advance(const Maxwell *maxwell, Psi *psi, const Planes current[CURRENT_COUNT], Psi work[2])
{
#pragma omp parallel
    for (int system = 0; system < psi->field[0].slots; system++) {
        Taylor taylor = maxwell->taylor[slot_mode(system)];
        Psi own = system_of(psi, system);
        // The current acts in the middle of the step: at the start of a part, or half-way through one.
        real fraction_left = taylor.parts % 2 ? (real)0.5 : 1;
        for (int part = 0; part < taylor.parts; part++)
            for (int n = taylor.order - 1; n >= 0; n--)
                add_term(&(Term){.maxwell = maxwell,
                                 .system = system,
                                 .base = &own,
                                 .in = n == taylor.order - 1 ? &own : &work[(n + 1) % 2],
                                 .out = n == 0 ? &own : &work[n % 2],
                                 .current = part == taylor.parts / 2 ? current : NULL,
                                 .time = maxwell->dt / (real)(taylor.parts * (n + 1)),
                                 .charge = maxwell->dt * pow(fraction_left, (real)n),
                                 .wall_row = maxwell->wall_row});
    }
}

void maxwell_add_curl(const Maxwell *maxwell, const Psi *base, const Psi *in, Psi *out)
{
#pragma omp parallel
    for (int system = 0; system < in->field[0].slots; system++) {
        Psi own_base = system_of(base, system), own_in = system_of(in, system),
            own_out = system_of(out, system);
        add_term(
            &(Term){maxwell, system, &own_base, &own_in, &own_out, .time = 1, .wall_row = in->field[0].rows});
    }
}
