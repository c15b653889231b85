// What a particle deposits as it moves in a straight line across at most one row and one column.
//
// Node (k, i) of a 5 x 5 window gains, in each slot and for each of four channels c,
//     axial[i][c] * mix(radial[k] * angular[slot])[c].
// The channels are Jr, Jtheta, Jz and rho_xy, the rate of change of density by transverse motion.
// Before the mix, the last two hold the ring at the end and at the start of the path: Jz takes their sum,
// and rho_xy their difference. Then d(rho)/dt = rho_xy - delta_z Jz exactly.
#pragma once

#include "kernels/planes.h"
#include "kernels/shape.h"

enum { WINDOW = 5, CHANNELS = 4 };
enum { START, MIDDLE, END, PATH_POINTS };

// The mix is MIX_OWN[c] * product[c] + MIX_OTHER[c] * product[c ^ 1].
static const real MIX_OWN[CHANNELS] = {1, 1, 1, -1}, MIX_OTHER[CHANNELS] = {0, 0, 1, 1};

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
                           lanes radial[WINDOW][CHANNELS], lanes share[PATH_POINTS])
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
        radial[k][3] = weight[START][k];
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

// `carried` is what the first two channels deposit: the polar velocity for a current.
BODY void angular_factors(int modes, const Ring ring[PATH_POINTS], const lanes share[PATH_POINTS],
                          lanes charge, Phase carried, lanes (*angular)[CHANNELS])
{
    static const int point[CHANNELS] = {MIDDLE, MIDDLE, END, START};
    lanes amount[CHANNELS] = {charge * carried.cos, charge * carried.sin, charge, charge};
    Phase phase[PATH_POINTS] = {ring[START].angle, ring[MIDDLE].angle, ring[END].angle};
    FOR_UNROLLED (int c = 0; c < CHANNELS; c++) {
        angular[0][c] = amount[c] * share[point[c]];
        amount[c] = 2 * angular[0][c];
    }
    for (int m = 1; m < modes; m++) {
        FOR_UNROLLED (int c = 0; c < CHANNELS; c++) {
            angular[2 * m - 1][c] = amount[c] * phase[point[c]].cos;
            angular[2 * m][c] = amount[c] * phase[point[c]].sin;
        }
        if (m + 1 < modes)
            FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++)
                phase[p] = phase_turn(phase[p], ring[p].angle);
    }
}

// The sign with which a slot's ghost rows fold across the axis. Only the mode that is finite there folds
// evenly, so a particle on the axis deposits in no other.
BODY int axis_fold_sign(int slot, bool polar)
{
    return slot_mode(slot) == (polar ? 1 : 0) ? 1 : -1;
}
