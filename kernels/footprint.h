// What a particle deposits as it moves in a straight line across at most one row and one column.
//
// Node (k, i) of a 5 x 5 window gains, in each slot and for each of four channels c,
//     axial[i][c] * (radial[k][c] * angular[slot][c] + radial_start[k] * angular_start[slot][c]).
// The channels are Jr, Jtheta, Jz and rho_xy, the rate of change of density by transverse motion. The first
// two take the ring in the middle of the path. Jz takes the sum of the rings at its two ends, and rho_xy
// their difference, in a form that is exactly zero at rest. Then d(rho)/dt = rho_xy - delta_z Jz.
#pragma once

#include "kernels/planes.h"
#include "kernels/shape.h"

enum { WINDOW = 5, CHANNELS = 4 };
enum { START, MIDDLE, END, PATH_POINTS };

// The nodes from first - 1 to first + 3. The last of them is needed only if the path is `wide`.
typedef struct {
    lanes first;
    lanes_mask wide;
} Window;

BODY Vector path_middle(Vector start, Vector end)
{
    return (Vector){(start.x + end.x) * (real)0.5, (start.y + end.y) * (real)0.5,
                    (start.z + end.z) * (real)0.5};
}

// The point after `segment` of `segments` equal parts of a path.
BODY Vector path_point(Vector start, Vector end, int segment, int segments)
{
    if (segment == 0 || segment == segments)
        return segment ? end : start;
    real part = (real)segment / (real)segments;
    return (Vector){start.x + part * (end.x - start.x), start.y + part * (end.y - start.y),
                    start.z + part * (end.z - start.z)};
}

// The window and the weights of three points on one axis, with `first` kept from `low` to `high`.
BODY Window window_weights(int order, const lanes at[PATH_POINTS], real low, real high,
                           lanes weight[PATH_POINTS][WINDOW])
{
    lanes least = lanes_min(lanes_min(at[START], at[END]), at[MIDDLE]);
    Window window = {.first = lanes_floor(lanes_clamp(least, low, high))};
    FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++) {
        lanes t = at[p] - window.first, four[4], zero = lanes_of(0);
        lanes_mask next = t >= 1;
        shape_weights(order, lanes_select(next, t - 1, t), four);
        FOR_UNROLLED (int n = 0; n < WINDOW; n++)
            weight[p][n] = lanes_select(next, n > 0 ? four[n - 1] : zero, n < 4 ? four[n] : zero);
        window.wide |= next;
    }
    return window;
}

// `z` is in cells from the tile's edge. Jz of column i lies half a cell before it.
BODY Window axial_factors(const ParticleGrid *grid, lanes z_start, lanes z_end, real low, real high,
                          lanes axial[WINDOW][CHANNELS])
{
    lanes at[PATH_POINTS] = {column_at(z_start), column_at((z_start + z_end) * (real)0.5), column_at(z_end)};
    lanes weight[PATH_POINTS][WINDOW], flux = lanes_of(0);
    real rate = 1 / grid->dt;
    Window window = window_weights(grid->shape, at, low, high, weight);
    FOR_UNROLLED (int i = 0; i < WINDOW; i++) {
        axial[i][0] = axial[i][1] = weight[MIDDLE][i];
        axial[i][2] = flux;
        axial[i][3] = (weight[START][i] + weight[END][i]) * (rate / 2);
        flux += (weight[START][i] - weight[END][i]) * (grid->dz * rate / 2);
    }
    return window;
}

// `share` is 1 / N of each ring: see ParticleGrid.
BODY Window radial_factors(const ParticleGrid *grid, const Ring ring[PATH_POINTS], real low, real high,
                           lanes radial[WINDOW][CHANNELS], lanes radial_start[WINDOW],
                           lanes share[PATH_POINTS])
{
    lanes at[PATH_POINTS] = {ring[START].row, ring[MIDDLE].row, ring[END].row};
    lanes weight[PATH_POINTS][WINDOW], norm[PATH_POINTS] = {0};
    Window window = window_weights(grid->shape, at, low, high, weight);
    lanes_int first = lanes_to_int(window.first);
    FOR_UNROLLED (int k = 0; k < WINDOW; k++) {
        lanes measure = lanes_lookup(grid->measure + k - 1, first);
        FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++)
            norm[p] += weight[p][k] * measure;
        radial[k][0] = radial[k][1] = weight[MIDDLE][k];
        radial[k][2] = weight[END][k];
        radial[k][3] = weight[END][k] - weight[START][k];
        radial_start[k] = weight[START][k];
    }
    FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++)
        share[p] = 1 / norm[p];
    return window;
}

// The radial and azimuthal velocity in the middle of a path.
BODY Phase polar_velocity(const ParticleGrid *grid, Vector start, Vector end, Phase angle)
{
    real rate = 1 / grid->dt;
    return phase_turn((Phase){(end.x - start.x) * rate, (end.y - start.y) * rate},
                      (Phase){angle.cos, -angle.sin});
}

// One slot, from each ring's amount in it. `carried` is what the first two channels deposit.
BODY void slot_factors(lanes start, lanes middle, lanes end, Phase carried, lanes angular[CHANNELS],
                       lanes angular_start[CHANNELS])
{
    angular[0] = middle * carried.cos;
    angular[1] = middle * carried.sin;
    angular[2] = angular[3] = end;
    angular_start[0] = angular_start[1] = lanes_of(0);
    angular_start[2] = start;
    angular_start[3] = end - start;
}

// For a current, `carried` is the polar velocity.
BODY void angular_factors(int modes, const Ring ring[PATH_POINTS], const lanes share[PATH_POINTS],
                          lanes charge, Phase carried, lanes (*angular)[CHANNELS],
                          lanes (*angular_start)[CHANNELS])
{
    Phase phase[PATH_POINTS];
    lanes amount[PATH_POINTS];
    FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++) {
        amount[p] = charge * share[p];
        phase[p] = (Phase){2 * amount[p] * ring[p].angle.cos, 2 * amount[p] * ring[p].angle.sin};
    }
    slot_factors(amount[START], amount[MIDDLE], amount[END], carried, angular[0], angular_start[0]);
    for (int m = 1; m < modes; m++) {
        slot_factors(phase[START].cos, phase[MIDDLE].cos, phase[END].cos, carried, angular[2 * m - 1],
                     angular_start[2 * m - 1]);
        slot_factors(phase[START].sin, phase[MIDDLE].sin, phase[END].sin, carried, angular[2 * m],
                     angular_start[2 * m]);
        if (m + 1 < modes)
            FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++)
                phase[p] = phase_turn(phase[p], ring[p].angle);
    }
}

// With an envelope, one more slot takes the susceptibility, q^2 n / (m gamma), in its first channel.
BODY void susceptibility_factors(const ParticleGrid *grid, const lanes share[PATH_POINTS], lanes charge,
                                 real charge_over_mass, lanes one_over_gamma, lanes angular[CHANNELS])
{
    angular[0] = charge * share[MIDDLE] * one_over_gamma * (charge_over_mass / (real)grid->segments);
}

// The sign with which a slot's ghost rows fold across the axis. Only the mode that is finite there folds
// evenly, so a particle on the axis deposits in no other.
BODY int axis_fold_sign(int slot, bool polar)
{
    return slot_mode(slot) == (polar ? 1 : 0) ? 1 : -1;
}
