// A term of the envelope's series at one node, from the derivatives there. c is 0 for the real part, and 1
// for the imaginary one.
#pragma once

#include "kernels/base/lanes.h"
#include "kernels/fields/envelope.h"

HOST_DEVICE lanes value_at(const FieldArray *array, int row, int column)
{
    return lanes_load(field_row(array, 0, row) + column);
}

// Part c of i z is this times the other part of z.
HOST_DEVICE real times_i(int c)
{
    return c ? 1 : -1;
}

// Whether the wall acts on any row before `end_row`.
HOST_DEVICE bool wall_reaches(const EnvelopeTerm *term, int end_row)
{
    const Envelope *envelope = &term->envelope;
    return envelope->wall_row < term->chi.rows && end_row + envelope->wall_reach > envelope->wall_row;
}

// Advances one of the wall's fields X, by D X = gain * drive - rate * X.
HOST_DEVICE void advance_wall_field(const EnvelopeTerm *term, int field, int c, int depth, int column,
                                    real gain, real rate, lanes drive)
{
    const FieldArray *in = term->in.wall + field;
    lanes change = gain * drive - rate * value_at(&in[c], depth, column) +
                   times_i(c) * term->envelope.k0 * value_at(&in[1 - c], depth, column);
    lanes_store(field_row(&term->out.wall[field + c], 0, depth) + column,
                value_at(&term->base.wall[field + c], depth, column) + term->time * change);
}

// Advances the wall's fields, and returns its radial Laplacian. envelope.h defines q.
HOST_DEVICE lanes absorb_at(const EnvelopeTerm *term, int c, int depth, int column, lanes gradient, lanes q)
{
    Absorption node = term->envelope.absorption[0][depth], edge = term->envelope.absorption[1][depth];
    advance_wall_field(term, WALL_FLUX, c, depth, column, edge.mean - edge.sigma, edge.sigma, gradient);
    advance_wall_field(term, WALL_LOSS, c, depth, column, -node.sigma, node.sigma, q);
    q += value_at(&term->in.wall[WALL_LOSS + c], depth, column);
    advance_wall_field(term, WALL_MEAN_LOSS, c, depth, column, -node.mean, node.mean, q);
    return q + value_at(&term->in.wall[WALL_MEAN_LOSS + c], depth, column);
}

// `slope` is d/dz of the other part of a, and is not read if k0 is 0. `rate_slope` is d/dz of this part's
// rate, and is read only in a boosted frame.
HOST_DEVICE void advance_envelope_at(const EnvelopeTerm *term, int c, int row, int column, lanes laplacian,
                                     const real *slope, const real *rate_slope)
{
    const FieldArray *in = term->in.part, *base = term->base.part, *out = term->out.part;
    real turn = 2 * times_i(c) * term->envelope.k0, time = term->time;
    lanes chi = lanes_clamp(value_at(&term->chi, row, column), 0, term->envelope.largest_chi);
    lanes force = laplacian - chi * value_at(&in[ENVELOPE_A + c], row, column);
    const Boost boost = term->envelope.boost;
    if (turn != 0)
        force += turn * (lanes_load(slope) + (is_boosted(boost) ? boost.lag : 1) *
                                                 value_at(&in[ENVELOPE_RATE + 1 - c], row, column));
    if (is_boosted(boost))
        force = boost.gamma * boost.gamma * (force - 2 * boost.beta * lanes_load(rate_slope));
    lanes_store(field_row(&out[ENVELOPE_A + c], 0, row) + column,
                value_at(&base[ENVELOPE_A + c], row, column) +
                    time * value_at(&in[ENVELOPE_RATE + c], row, column));
    lanes_store(field_row(&out[ENVELOPE_RATE + c], 0, row) + column,
                value_at(&base[ENVELOPE_RATE + c], row, column) + time * force);
}

HOST_DEVICE void potential_at(const EnvelopeFields *pulse, real factor, const FieldArray *phi,
                              const FieldArray *phi_rate, int row, int column)
{
    lanes part[ENVELOPE_COUNT];
    FOR_UNROLLED (int p = 0; p < ENVELOPE_COUNT; p++)
        part[p] = value_at(&pulse->part[p], row, column);
    const lanes *a = part + ENVELOPE_A, *rate = part + ENVELOPE_RATE;
    lanes_store(field_row(phi, 0, row) + column, factor * (a[0] * a[0] + a[1] * a[1]));
    lanes_store(field_row(phi_rate, 0, row) + column, 2 * factor * (a[0] * rate[0] + a[1] * rate[1]));
}
