#define ANY_LANES
#include "kernels/fields/envelope.h"

#include "kernels/base/team.h"
#include "kernels/device.h"
#include "kernels/fields/envelope_term.h"
#include "kernels/fields/halos.h"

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
    const Planes *a = &term->in.part[ENVELOPE_A];
    _Alignas(64) Rows radial;
    _Alignas(64) real curvature[STRIP], slope[STRIP];
    band_apply(&envelope->laplacian, &a[c], block, radial);
    if (wall_reaches(term, block.row + block.rows))
        absorb(term, c, block, radial);
    for (int k = 0; k < block.rows; k++) {
        int row = block.row + k;
        stencil_apply(&envelope->dz2, planes_row(&a[c], 0, row) + block.column, curvature, block.columns);
        if (envelope->k0 != 0)
            stencil_apply(&envelope->dz, planes_row(&a[1 - c], 0, row) + block.column, slope, block.columns);
        for (int i = 0; i < block.columns; i += LANES)
            advance_wave_at(term, c, row, block.column + i,
                            lanes_load(radial[k] + i) + lanes_load(curvature + i), slope + i);
    }
}

static Halos halos_of(const EnvelopeTerm *term, int first, int count)
{
    return (Halos){&term->out.part[ENVELOPE_A + first], count, term->envelope.dz2.pairs,
                   term->envelope.periodic};
}

// The halos of the real part travel while the imaginary one is made.
static void add_split_term(const EnvelopeTerm *term)
{
    const Planes *a = &term->out.part[ENVELOPE_A];
    for (int c = 0; c < 2; c++) {
#pragma omp for schedule(static)
        for (int index = 0; index < block_count(a); index++)
            add_block(term, c, block_at(a, index));
#pragma omp master
        {
            if (c > 0)
                halos_end(halos_of(term, 0, 1));
            for (int row = 0; row < a->rows; row++)
                row_close_ends(planes_row(&a[c], 0, row), a->columns, false);
            halos_begin(halos_of(term, c, 1));
        }
    }
#pragma omp master
    halos_end(halos_of(term, 1, 1));
#pragma omp barrier
}

// Called by every thread. Only a is differentiated along z, so only its ends need closing here.
static void add_term(const EnvelopeTerm *term)
{
    const Planes *a = &term->out.part[ENVELOPE_A];
    if (a->device) {
        a->device->envelope_term(term);
        halos_begin(halos_of(term, 0, 2));
        return halos_end(halos_of(term, 0, 2));
    }
    if (team_is_split())
        return add_split_term(term);
#pragma omp for collapse(2) schedule(static)
    for (int index = 0; index < block_count(a); index++)
        for (int c = 0; c < 2; c++)
            add_block(term, c, block_at(a, index));
#pragma omp for schedule(static)
    for (int row = 0; row < a->rows; row++)
        for (int c = 0; c < 2; c++)
            row_close_ends(planes_row(&a[c], 0, row), a->columns, term->envelope.periodic);
}

void envelope_advance(const Envelope *envelope, Wave *wave, const Planes *chi, Wave work[2])
{
    Taylor taylor = envelope->taylor;
#pragma omp parallel if (!chi->device)
    for (int part = 0; part < taylor.parts; part++)
        for (int n = taylor.order - 1; n >= 0; n--)
            add_term(&(EnvelopeTerm){.envelope = *envelope,
                                     .base = *wave,
                                     .in = n == taylor.order - 1 ? *wave : work[(n + 1) % 2],
                                     .out = n == 0 ? *wave : work[n % 2],
                                     .chi = *chi,
                                     .time = envelope->dt / (real)(taylor.parts * (n + 1))});
    for (int c = 0; c < 2; c++)
        planes_close_ends(&wave->part[ENVELOPE_RATE + c], envelope->periodic);
    for (int w = 0; w < ENVELOPE_WALL_COUNT; w++)
        planes_close_ends(&wave->wall[w], envelope->periodic);
}

void envelope_potential(const Wave *wave, real factor, Planes *phi, Planes *phi_rate)
{
    ON_DEVICE(phi, envelope_potential, wave, factor, phi, phi_rate);
#pragma omp parallel for schedule(static)
    for (int row = 0; row < phi->rows; row++)
        for (int i = -HALO; i < phi->columns + HALO; i += LANES)
            potential_at(wave, factor, phi, phi_rate, row, i);
}
