#define ANY_LANES
#include "kernels/fields/envelope.h"

#include "kernels/fields/envelope_term.h"
#include "kernels/fields/guard_exchange.h"
#include "kernels/fields/on_device.h"

typedef real Rows[BAND_ROWS][STRIP];

// Turns the plain radial Laplacian of a block into the wall's, and advances the wall's fields.
static void absorb(const EnvelopeTerm *term, int c, Block block, Rows laplacian)
{
    const Envelope *envelope = &term->envelope;
    _Alignas(64) Rows spare;
    band_apply(&envelope->wall_divergence, &term->in.wall[WALL_FLUX + c], block, spare);
    for (int k = 0; k < block.rows; k++)
        for (int i = 0; i < block.columns; i += LANES)
            lanes_store(laplacian[k] + i, lanes_load(laplacian[k] + i) + lanes_load(spare[k] + i));
    if (block.row + block.rows <= envelope->wall_row)
        return;
    band_apply(&envelope->gradient, &term->in.part[ENVELOPE_A + c], block, spare);
    for (int k = larger(0, envelope->wall_row - block.row); k < block.rows; k++)
        for (int i = 0; i < block.columns; i += LANES)
            lanes_store(laplacian[k] + i,
                        absorb_at(term, c, block.row + k - envelope->wall_row, block.column + i,
                                  lanes_load(spare[k] + i), lanes_load(laplacian[k] + i)));
}

// The real (c = 0) or imaginary part of one block.
static void add_block(const EnvelopeTerm *restrict term, int c, Block block)
{
    const Envelope *envelope = &term->envelope;
    const FieldArray *a = &term->in.part[ENVELOPE_A];
    _Alignas(64) Rows radial;
    _Alignas(64) real curvature[STRIP], slope[STRIP], rate_slope[STRIP];
    band_apply(&envelope->laplacian, &a[c], block, radial);
    if (wall_reaches(term, block.row + block.rows))
        absorb(term, c, block, radial);
    for (int k = 0; k < block.rows; k++) {
        int row = block.row + k;
        stencil_apply(&envelope->dz2, field_row(&a[c], 0, row) + block.column, curvature, block.columns);
        if (envelope->k0 != 0)
            stencil_apply(&envelope->dz, field_row(&a[1 - c], 0, row) + block.column, slope, block.columns);
        if (is_boosted(envelope->boost))
            stencil_apply(&envelope->dz, field_row(&term->in.part[ENVELOPE_RATE + c], 0, row) + block.column,
                          rate_slope, block.columns);
        for (int i = 0; i < block.columns; i += LANES)
            advance_envelope_at(term, c, row, block.column + i,
                                lanes_load(radial[k] + i) + lanes_load(curvature + i), slope + i,
                                rate_slope + i);
    }
}

static GuardExchange guards_of(const EnvelopeTerm *term, int first, int count)
{
    return (GuardExchange){&term->out.part[ENVELOPE_A + first], count, term->envelope.dz2.pairs,
                           term->envelope.periodic};
}

// The guard cells of the real part travel while the imaginary one is made.
static void add_split_term(const EnvelopeTerm *term)
{
    const FieldArray *a = &term->out.part[ENVELOPE_A];
    for (int c = 0; c < 2; c++) {
#pragma omp for schedule(static)
        for (int index = 0; index < block_count(a); index++)
            add_block(term, c, block_at(a, index));
#pragma omp master
        {
            if (c > 0)
                guard_exchange_end(guards_of(term, 0, 1));
            for (int row = 0; row < a->rows; row++)
                row_fill_guard_cells(field_row(&a[c], 0, row), a->columns, false);
            guard_exchange_begin(guards_of(term, c, 1));
        }
    }
#pragma omp master
    guard_exchange_end(guards_of(term, 1, 1));
#pragma omp barrier
}

// Called by every thread. Only the parts that are differentiated along z need their ends closed here.
static void add_term(const EnvelopeTerm *term)
{
    const FieldArray *a = &term->out.part[ENVELOPE_A];
    const GuardExchange guards = guards_of(term, 0, differentiated_parts(&term->envelope));
    if (a->device) {
        a->device->fields->envelope_term(term);
        return exchange_inner_guards(a, guards.count, guards.width, guards.periodic);
    }
    if (has_inner_guards() && !is_boosted(term->envelope.boost))
        return add_split_term(term);
#pragma omp for collapse(2) schedule(static)
    for (int index = 0; index < block_count(a); index++)
        for (int c = 0; c < 2; c++)
            add_block(term, c, block_at(a, index));
#pragma omp for schedule(static)
    for (int row = 0; row < a->rows; row++)
        for (int c = 0; c < guards.count; c++)
            row_fill_guard_cells(field_row(&a[c], 0, row), a->columns, guards.periodic);
    if (!has_inner_guards())
        return;
#pragma omp master
    exchange_inner_guards(a, guards.count, guards.width, guards.periodic);
#pragma omp barrier
}

void envelope_advance(const Envelope *envelope, EnvelopeFields *pulse, const FieldArray *chi,
                      EnvelopeFields work[2])
{
    Taylor taylor = envelope->taylor;
#pragma omp parallel if (!chi->device)
    for (int index = 0; index < taylor.order * taylor.parts; index++) {
        const SeriesTerm next = series_term(taylor, envelope->dt, index);
        add_term(&(EnvelopeTerm){.envelope = *envelope,
                                 .base = *pulse,
                                 .in = next.first ? *pulse : work[(next.left + 1) % 2],
                                 .out = next.left ? work[next.left % 2] : *pulse,
                                 .chi = *chi,
                                 .time = next.time});
    }
    for (int c = 0; c < 2; c++)
        exchange_guard_cells(&pulse->part[ENVELOPE_RATE + c], envelope->periodic);
    for (int w = 0; w < ENVELOPE_WALL_COUNT; w++)
        exchange_guard_cells(&pulse->wall[w], envelope->periodic);
}

void envelope_potential(const EnvelopeFields *pulse, real factor, FieldArray *phi, FieldArray *phi_rate)
{
    ON_DEVICE(phi, fields->envelope_potential, pulse, factor, phi, phi_rate);
#pragma omp parallel for schedule(static)
    for (int row = 0; row < phi->rows; row++)
        for (int i = -GUARD_CELLS; i < phi->columns + GUARD_CELLS; i += LANES)
            potential_at(pulse, factor, phi, phi_rate, row, i);
}
