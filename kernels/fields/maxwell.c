#define ANY_LANES
#include "kernels/fields/maxwell.h"

#include "kernels/fields/frame_fields.h"
#include "kernels/fields/guard_exchange.h"
#include "kernels/fields/maxwell_wall.h"
#include "kernels/fields/on_device.h"

const Component YEE_GRID[FIELD_COUNT] = {
    [E_R] = {true, false, false, {{BY_THETA, B_Z, +1, 0}, {BY_Z, B_T, -1, 0}}},
    [E_T] = {false, false, true, {{BY_R, B_Z, -1, GRADIENT_BZ}, {BY_Z, B_R, +1, 0}}},
    [E_Z] = {false, true, false, {{BY_THETA, B_R, -1, 0}, {BY_R, B_T, +1, DIVERGENCE}}},
    [B_R] = {false, true, true, {{BY_THETA, E_Z, -1, 0}, {BY_Z, E_T, +1, 0}}},
    [B_T] = {true, true, false, {{BY_R, E_Z, +1, GRADIENT}, {BY_Z, E_R, -1, 0}}},
    [B_Z] = {true, false, true, {{BY_THETA, E_R, +1, 0}, {BY_R, E_T, -1, DIVERGENCE_ET}}},
};

EMFields em_fields_slot(const EMFields *em, int slot)
{
    EMFields one;
    for (int c = 0; c < FIELD_COUNT; c++) {
        one.field[c] = field_slot(&em->field[c], slot);
        one.wall[c] = field_slot(&em->wall[c], slot);
    }
    return one;
}

static EMFields system_of(const EMFields *em, int system)
{
    EMFields one;
    for (int c = 0; c < FIELD_COUNT; c++) {
        one.field[c] = field_slot(&em->field[c], component_slot(&YEE_GRID[c], system));
        one.wall[c] = field_slot(&em->wall[c], component_slot(&YEE_GRID[c], system));
    }
    return one;
}

HOST_DEVICE real *at(const FieldArray *array, int row, Block block)
{
    return field_row(array, 0, row) + block.column;
}

// Finishes a row of a block that reaches the wall, from the change that the curl and the current make.
static void absorb(const MaxwellTerm *term, int c, int row, Block block, const real *change)
{
    int depth = row - term->wall_row;
    const real *base = at(&term->base->field[c], row, block);
    real *out = at(&term->out->field[c], row, block);
    if (depth < 0) {
        for (int i = 0; i < block.columns; i += LANES)
            lanes_store(out + i, lanes_load(base + i) + lanes_load(change + i));
        return;
    }
    const WallRow wall = wall_row_of(term->base, term->in, term->out, c, row, depth,
                                     term->maxwell->wall_rates[c][depth], term->time);
    for (int i = 0; i < block.columns; i += LANES)
        wall_step(&wall, block.column + i, lanes_load(change + i));
}

static void add_block(const MaxwellTerm *term, int c, Block block)
{
    const Maxwell *maxwell = term->maxwell;
    const Component *component = &YEE_GRID[c];
    const CurlTerm *first = &component->terms[0], *last = &component->terms[1];
    const FieldArray *in = term->curled->field;
    Band *const *radial = maxwell->radial;
    int slot = component_slot(&YEE_GRID[c], term->system), mode = slot_mode(slot);
    bool reaches_wall = block.row + block.rows > term->wall_row;
    _Alignas(CACHE_LINE) real spare[BAND_ROWS][STRIP];
    if (first->by == BY_R)
        band_apply(&radial[first->radial][mode], &in[first->of], block, spare);

    Blend blends[BAND_ROWS];
    for (int k = 0; k < block.rows; k++) {
        int row = block.row + k;
        Blend *blend = &blends[k];
        *blend = (Blend){.out = reaches_wall ? spare[k] : at(&term->out->field[c], row, block),
                         .factor = (real)last->sign * term->time};
        if (!reaches_wall)
            blend_add(blend, at(&term->base->field[c], row, block), 1);
        real factor = (real)first->sign * term->time;
        if (first->by == BY_R)
            blend_add(blend, spare[k], factor);
        else if (mode > 0)
            blend_add(blend, at(&in[first->of], row, block),
                      theta_factor(factor, slot, maxwell->inverse_r[component->staggered_r][row]));
        if (term->current && c < CURRENT_COUNT)
            blend_add(blend, field_row(&term->current[c], slot, row) + block.column, -term->charge);
        if (term->jz_slope && c == E_Z)
            blend_add(blend, field_row(term->jz_slope, slot, row) + block.column, -term->moment);
    }
    if (last->by == BY_R)
        band_blend(&radial[last->radial][mode], &in[last->of], block, blends);
    for (int k = 0; k < block.rows; k++) {
        if (last->by == BY_Z)
            stencil_blend(&maxwell->dz[component->staggered_z], at(&in[last->of], block.row + k, block),
                          &blends[k], block.columns);
        if (reaches_wall)
            absorb(term, c, block.row + k, block, spare[k]);
    }
}

static void fill_guard_cells(const MaxwellTerm *term, int c, int row)
{
    int columns = term->out->field[c].columns;
    row_fill_guard_cells(field_row(&term->out->field[c], 0, row), columns, term->maxwell->periodic);
    if (row >= term->wall_row)
        row_fill_guard_cells(field_row(&term->out->wall[c], 0, row - term->wall_row), columns,
                             term->maxwell->periodic);
}

// One component at a time, so that the rows of its radial stencil stay in cache. A thread gets the same
// blocks of each.
static void add_component(const MaxwellTerm *term, int c)
{
    const FieldArray *shape = &term->in->field[0];
    bool open = !term->maxwell->periodic;
#pragma omp for schedule(static) nowait
    for (int index = 0; index < block_count(shape); index++) {
        Block block = block_at(shape, index);
        add_block(term, c, block);
        for (int k = 0; k < block.rows && open && block.column + block.columns > shape->columns; k++)
            fill_guard_cells(term, c, block.row + k);
    }
}

// Called by every thread. Ez and Bz are never differentiated along z, so the guard cells of the other four
// travel while they are made. A boosted frame also interpolates the wall's memory of those.
static void add_term(const MaxwellTerm *term)
{
    const FieldArray *out = term->out->field, *wall = term->out->wall;
    const FieldArray across[] = {out[E_R],  out[E_T],  out[B_R],  out[B_T],
                                 wall[E_R], wall[E_T], wall[B_R], wall[B_T]};
    const GuardExchange guards = {across, is_boosted(term->maxwell->boost) ? 8 : 4, term->maxwell->dz->pairs,
                                  term->maxwell->periodic};
    if (out->device) {
        out->device->fields->maxwell_term(term);
        return exchange_inner_guards(across, guards.count, guards.width, guards.periodic);
    }
    bool split = has_inner_guards();
    for (int c = 0; c < FIELD_COUNT; c++)
        if (!split || (c != E_Z && c != B_Z))
            add_component(term, c);
    if (split) {
#pragma omp barrier
#pragma omp master
        guard_exchange_begin(guards);
        add_component(term, E_Z);
        add_component(term, B_Z);
#pragma omp master
        guard_exchange_end(guards);
    }
#pragma omp barrier
    if (!guards.periodic || split)
        return;
#pragma omp for schedule(static) // each end needs the other's block
    for (int row = 0; row < out->rows; row++)
        for (int c = 0; c < FIELD_COUNT; c++)
            fill_guard_cells(term, c, row);
}

// In vacuum a laser leaves every system but one or two at zero.
static bool stays_zero(const EMFields *em, Current current, int system)
{
    for (int c = 0; c < FIELD_COUNT; c++) {
        int slot = component_slot(&YEE_GRID[c], system);
        if (!slot_is_zero(&em->field[c], slot) || !slot_is_zero(&em->wall[c], slot) ||
            (current.mean && c < CURRENT_COUNT && !slot_is_zero(&current.mean[c], slot)))
            return false;
    }
    return !current.jz_slope || slot_is_zero(current.jz_slope, system);
}

// A kick comes at the start of a part, or half-way through one. It needs Taylor's series.
static void add_source(MaxwellTerm *term, Current current, int parts, SeriesTerm next)
{
    real dt = term->maxwell->dt;
    if (current.kick) {
        term->current = next.part == parts / 2 ? current.mean : NULL;
        term->charge = dt * pow(parts % 2 ? (real)0.5 : 1, (real)next.left);
        return;
    }
    term->current = current.mean;
    term->charge = term->time;
    term->jz_slope = current.jz_slope;
    term->moment = term->time * dt * (real)next.when;
}

void maxwell_advance(const Maxwell *maxwell, EMFields *em, Current current, EMFields work[2])
{
    const Device *device = em->field[0].device;
    int systems = em->field[0].slots;
    uint64_t stirred[systems];
    for (int system = 0; system < systems; system++)
        stirred[system] = device || !stays_zero(em, current, system);
    global_any(stirred, systems);
    for (int system = 0; system < systems; system++) {
        if (!stirred[system])
            continue;
        Taylor taylor = maxwell->taylor[slot_mode(system)];
        EMFields own = system_of(em, system);
        bool boosted = is_boosted(maxwell->boost);
        const EMFields room = boosted ? em_fields_slot(maxwell->laboratory, 0) : own;
#pragma omp parallel if (!device)
        for (int index = 0; index < taylor.order * taylor.parts; index++) {
            const SeriesTerm next = series_term(taylor, maxwell->dt, index);
            MaxwellTerm term = {.maxwell = maxwell,
                                .system = system,
                                .base = &own,
                                .in = next.first ? &own : &work[(next.left + 1) % 2],
                                .out = next.left ? &work[next.left % 2] : &own,
                                .time = next.time,
                                .wall_row = maxwell->wall_row};
            const EMFields curled =
                boosted ? laboratory_slot(maxwell, term.in, &room, maxwell->dz->pairs) : *term.in;
            term.curled = &curled;
            add_source(&term, current, taylor.parts, next);
            add_term(&term);
        }
    }
}

void maxwell_add_curl(const Maxwell *maxwell, const EMFields *base, const EMFields *in, EMFields *out)
{
#pragma omp parallel
    for (int system = 0; system < in->field[0].slots; system++) {
        EMFields own_base = system_of(base, system), own_in = system_of(in, system),
                 own_out = system_of(out, system);
        add_term(&(MaxwellTerm){maxwell, system, &own_base, &own_in, &own_out, .time = 1,
                                .wall_row = in->field[0].rows, .curled = &own_in});
    }
}
