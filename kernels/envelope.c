#define ANY_LANES
#include "kernels/envelope.h"

#include "kernels/lanes.h"

// One step of Horner's rule: out = base + time H in.
typedef struct {
    const Envelope *envelope;
    const Wave *base, *in, *out;
    const Planes *chi;
    real time;
} Term;

typedef real Rows[BAND_ROWS][STRIP];

BODY real *at(const Planes *planes, int row, Block block)
{
    return planes_row(planes, 0, row) + block.column;
}

// Part c of i z is this times the other part of z.
BODY real times_i(int c)
{
    return c ? 1 : -1;
}

// Advances part c of one of the wall's fields X, by D X = gain * drive - rate * X. With `joins`, X also joins
// the drive, first.
static void advance_wall_field(const Term *term, int field, int c, int depth, Block block, real gain,
                               real rate, real *drive, bool joins)
{
    const real *own = at(&term->in->wall[field + c], depth, block),
               *other = at(&term->in->wall[field + 1 - c], depth, block);
    const real *base = at(&term->base->wall[field + c], depth, block);
    real *out = at(&term->out->wall[field + c], depth, block), turn = times_i(c) * term->envelope->k0;
    for (int i = 0; i < block.columns; i += LANES) {
        lanes x = lanes_load(own + i), driven = lanes_load(drive + i);
        lanes_store(out + i, lanes_load(base + i) +
                                 term->time * (gain * driven - rate * x + turn * lanes_load(other + i)));
        if (joins)
            lanes_store(drive + i, driven + x);
    }
}

// Turns the plain radial Laplacian of a block into the wall's, and advances the wall's fields.
static void absorb(const Term *term, int c, Block block, Rows laplacian)
{
    const Envelope *envelope = term->envelope;
    _Alignas(64) Rows spare;
    band_apply(&envelope->wall_divergence, &term->in->wall[WALL_FLUX + c], block, spare);
    for (int k = 0; k < block.rows; k++)
        for (int i = 0; i < block.columns; i += LANES)
            lanes_store(laplacian[k] + i, lanes_load(laplacian[k] + i) + lanes_load(spare[k] + i));
    if (block.row + block.rows <= envelope->wall_row)
        return;
    band_apply(&envelope->gradient, &term->in->part[ENVELOPE_A + c], block, spare);
    for (int k = larger(0, envelope->wall_row - block.row); k < block.rows; k++) {
        int depth = block.row + k - envelope->wall_row;
        Absorption node = envelope->absorption[0][depth], edge = envelope->absorption[1][depth];
        advance_wall_field(term, WALL_FLUX, c, depth, block, edge.mean - edge.sigma, edge.sigma, spare[k],
                           false);
        advance_wall_field(term, WALL_LOSS, c, depth, block, -node.sigma, node.sigma, laplacian[k], true);
        advance_wall_field(term, WALL_MEAN_LOSS, c, depth, block, -node.mean, node.mean, laplacian[k], true);
    }
}

// The real (c = 0) or imaginary part of one block.
static void add_block(const Term *term, int c, Block block)
{
    const Envelope *envelope = term->envelope;
    const Planes *in = term->in->part, *base = term->base->part, *out = term->out->part;
    _Alignas(64) Rows radial;
    _Alignas(64) real curvature[STRIP], slope[STRIP];
    band_apply(&envelope->laplacian, &in[ENVELOPE_A + c], block, radial);
    if (envelope->wall_row < in->rows && block.row + block.rows + envelope->wall_reach > envelope->wall_row)
        absorb(term, c, block, radial);
    real turn = 2 * times_i(c) * envelope->k0;
    for (int k = 0; k < block.rows; k++) {
        int row = block.row + k;
        const real *a = at(&in[ENVELOPE_A + c], row, block), *rate = at(&in[ENVELOPE_RATE + c], row, block);
        const real *other_rate = at(&in[ENVELOPE_RATE + 1 - c], row, block), *chi = at(term->chi, row, block);
        const real *base_a = at(&base[ENVELOPE_A + c], row, block),
                   *base_rate = at(&base[ENVELOPE_RATE + c], row, block);
        real *out_a = at(&out[ENVELOPE_A + c], row, block),
             *out_rate = at(&out[ENVELOPE_RATE + c], row, block);
        stencil_apply(&envelope->dz2, a, curvature, block.columns);
        if (turn != 0)
            stencil_apply(&envelope->dz, at(&in[ENVELOPE_A + 1 - c], row, block), slope, block.columns);
        for (int i = 0; i < block.columns; i += LANES) {
            lanes force = lanes_load(radial[k] + i) + lanes_load(curvature + i) -
                          lanes_clamp(lanes_load(chi + i), 0, envelope->largest_chi) * lanes_load(a + i);
            if (turn != 0)
                force += turn * (lanes_load(slope + i) + lanes_load(other_rate + i));
            lanes_store(out_a + i, lanes_load(base_a + i) + term->time * lanes_load(rate + i));
            lanes_store(out_rate + i, lanes_load(base_rate + i) + term->time * force);
        }
    }
}

// Called by every thread of a team. Only a is differentiated along z, so only its ends need closing here.
static void add_term(const Term *term)
{
    const Planes *a = &term->out->part[ENVELOPE_A];
#pragma omp for collapse(2) schedule(static)
    for (int index = 0; index < block_count(a); index++)
        for (int c = 0; c < 2; c++)
            add_block(term, c, block_at(a, index));
#pragma omp for schedule(static)
    for (int row = 0; row < a->rows; row++)
        for (int c = 0; c < 2; c++)
            row_close_ends(planes_row(&a[c], 0, row), a->columns, term->envelope->periodic);
}

void envelope_advance(const Envelope *envelope, Wave *wave, const Planes *chi, Wave work[2])
{
    Taylor taylor = envelope->taylor;
#pragma omp parallel
    for (int part = 0; part < taylor.parts; part++)
        for (int n = taylor.order - 1; n >= 0; n--)
            add_term(&(Term){.envelope = envelope,
                             .base = wave,
                             .in = n == taylor.order - 1 ? wave : &work[(n + 1) % 2],
                             .out = n == 0 ? wave : &work[n % 2],
                             .chi = chi,
                             .time = envelope->dt / (real)(taylor.parts * (n + 1))});
    for (int c = 0; c < 2; c++)
        planes_close_ends(&wave->part[ENVELOPE_RATE + c], envelope->periodic);
    for (int w = 0; w < ENVELOPE_WALL_COUNT; w++)
        planes_close_ends(&wave->wall[w], envelope->periodic);
}

void envelope_potential(const Wave *wave, real factor, Planes *phi, Planes *phi_rate)
{
#pragma omp parallel for schedule(static)
    for (int row = 0; row < phi->rows; row++)
        for (int i = -HALO; i < phi->columns + HALO; i += LANES) {
            lanes part[ENVELOPE_COUNT];
            FOR_UNROLLED (int p = 0; p < ENVELOPE_COUNT; p++)
                part[p] = lanes_load(planes_row(&wave->part[p], 0, row) + i);
            const lanes *a = part + ENVELOPE_A, *rate = part + ENVELOPE_RATE;
            lanes_store(planes_row(phi, 0, row) + i, factor * (a[0] * a[0] + a[1] * a[1]));
            lanes_store(planes_row(phi_rate, 0, row) + i, 2 * factor * (a[0] * rate[0] + a[1] * rate[1]));
        }
}
