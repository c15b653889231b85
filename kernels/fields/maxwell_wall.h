// A term of the series in the absorbing wall: see WallRates.
#pragma once

#include "kernels/base/lanes.h"
#include "kernels/fields/maxwell.h"

// One row of a component. Each pair is the field and then the wall's memory of it.
typedef struct {
    WallRates rates;
    real time;
    const real *base[2], *in[2];
    real *out[2];
} WallRow;

// `depth` is the row's number in the wall.
HOST_DEVICE WallRow wall_row_of(const EMFields *base, const EMFields *in, const EMFields *out, int c, int row,
                                int depth, WallRates rates, real time)
{
    return (WallRow){rates,
                     time,
                     {field_row(&base->field[c], 0, row), field_row(&base->wall[c], 0, depth)},
                     {field_row(&in->field[c], 0, row), field_row(&in->wall[c], 0, depth)},
                     {field_row(&out->field[c], 0, row), field_row(&out->wall[c], 0, depth)}};
}

// `driven` is the change that the curl and the current make.
HOST_DEVICE void wall_step(const WallRow *row, int i, lanes driven)
{
    real feed = row->time * row->rates.feed, damp = row->time * row->rates.damp;
    real forget = row->time * row->rates.forget;
    lanes field = lanes_load(row->in[0] + i), memory = lanes_load(row->in[1] + i);
    lanes_store(row->out[0] + i, lanes_load(row->base[0] + i) + driven + feed * memory - damp * field);
    lanes_store(row->out[1] + i, lanes_load(row->base[1] + i) + driven - forget * memory);
}
