// What a particle deposits as it moves in a straight line across at most one row and one column.
//
// Node (k, i) of a 5 x 5 support gains, in each slot and for each of four channels c,
//     axial[i][c] * (radial[k][c] * angular[slot][c] + radial_start[k] * angular_start[slot][c]).
// The channels are Jr, Jtheta, Jz and rho_xy, the rate of change of density by transverse motion. The first
// two take the ring in the middle of the path. Jz takes the sum of the rings at its two ends, and rho_xy
// their difference, in a form that is exactly zero at rest. Then d(rho)/dt = rho_xy - delta_z Jz.
#pragma once

#include "kernels/base/shuffle.h"
#include "kernels/deposit/deposit_buffers.h"
#include "kernels/particles/shape.h"

enum { SUPPORT = 5, CHANNELS = 4 };
enum { START, MIDDLE, END, PATH_POINTS };

// The nodes from first - 1 to first + 3. The last of them is needed only if the path is `wide`.
typedef struct {
    lanes first;
    lanes_mask wide;
} ShapeSupport;

HOST_DEVICE Vector path_middle(Vector start, Vector end)
{
    return (Vector){(start.x + end.x) * (real)0.5, (start.y + end.y) * (real)0.5,
                    (start.z + end.z) * (real)0.5};
}

// The parts in which a path is deposited. In a boosted frame or a long step light crosses many more rows than
// most particles do, so each has its own count.
HOST_DEVICE lanes path_segments(const ParticleGrid *grid, Vector start, Vector end)
{
    if (grid->segments == 1 || (!is_boosted(grid->boost) && grid->furthest == 0))
        return lanes_of((real)grid->segments);
    lanes x = end.x - start.x, y = end.y - start.y;
    return 1 + lanes_floor(
                   lanes_clamp(lanes_sqrt(x * x + y * y) * grid->inverse_dr, 0, (real)(grid->segments - 1)));
}

// The point after `segment` of `segments` equal parts of a path. After the last it stays at the end, where it
// carries no current.
HOST_DEVICE Vector path_point(const ParticleGrid *grid, Vector start, Vector end, int segment, lanes segments)
{
    if (segment == 0 || segment == grid->segments)
        return segment ? end : start;
    lanes part = (real)segment / segments;
    lanes_mask ended = part >= 1;
    return (Vector){lanes_select(ended, end.x, start.x + part * (end.x - start.x)),
                    lanes_select(ended, end.y, start.y + part * (end.y - start.y)),
                    lanes_select(ended, end.z, start.z + part * (end.z - start.z))};
}

// The support of three points on one axis. It stays within the nodes from `low` - 1 to `high` + 2.
HOST_DEVICE ShapeSupport support_of(const lanes at[PATH_POINTS], real low, real high)
{
    lanes least = lanes_min(lanes_min(at[START], at[END]), at[MIDDLE]);
    lanes most = lanes_max(lanes_max(at[START], at[END]), at[MIDDLE]);
    lanes first = lanes_floor(lanes_clamp(least, low, high));
    return (ShapeSupport){first, (most - first >= 1) & (first < high)};
}

// Below, `nodes` is WINDOW. It may be one less if no path is wide, which is quicker.
HOST_DEVICE void support_weights(int order, int nodes, const lanes at[PATH_POINTS], ShapeSupport support,
                                 lanes weight[PATH_POINTS][SUPPORT])
{
    FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++) {
        lanes t = at[p] - support.first, four[4], zero = lanes_of(0);
        if (nodes < SUPPORT) {
            shape_weights(order, t, weight[p]);
            weight[p][SUPPORT - 1] = zero;
            continue;
        }
        lanes_mask next = t >= 1;
        shape_weights(order, lanes_select(next, t - 1, t), four);
        FOR_UNROLLED (int n = 0; n < SUPPORT; n++)
            weight[p][n] = lanes_select(next, n > 0 ? four[n - 1] : zero, n < 4 ? four[n] : zero);
    }
}

// Where a path is, in rows and columns of a tile, and its angles.
typedef struct {
    lanes row[PATH_POINTS], column[PATH_POINTS];
    Phase angle[PATH_POINTS];
    Phase velocity;  // along x and y
    lanes segments;  // of the whole path, of which this is one
    lanes_mask live; // false after the last of them
} Path;

HOST_DEVICE void path_between(const ParticleGrid *grid, Vector start, Vector end, Path *path)
{
    Vector point[PATH_POINTS] = {start, path_middle(start, end), end};
    FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++) {
        Ring ring = ring_at(grid, point[p].x, point[p].y);
        path->row[p] = ring.row;
        path->angle[p] = ring.angle;
        path->column[p] = column_at(point[p].z);
    }
    path->velocity = (Phase){(end.x - start.x) * (1 / grid->dt), (end.y - start.y) * (1 / grid->dt)};
}

HOST_DEVICE void segment_path(const ParticleGrid *grid, Vector start, Vector end, int segment, Path *path)
{
    path->segments = path_segments(grid, start, end);
    path->live = path->segments > (real)segment;
    path_between(grid, path_point(grid, start, end, segment, path->segments),
                 path_point(grid, start, end, segment + 1, path->segments), path);
}

// Finds the paths that leave the patch of the tile at `tile_row`, and makes them deposit nothing there: see
// far_paths.h. A current's path begins in the tile. A charge may lie anywhere.
HOST_DEVICE lanes_mask set_far_aside(const ParticleGrid *grid, int tile_row, bool current, Vector start,
                                     Vector end, Path *path)
{
    real rows = (real)grid->segments, middle = (real)tile_row + (real)(TILE_ROWS - 1) / 2;
    lanes x = end.x - start.x, y = end.y - start.y, off = path->row[START] - middle;
    real half_height = (real)TILE_ROWS / 2 + rows;
    lanes_mask far = current ? (x * x + y * y) * (grid->inverse_dr * grid->inverse_dr) > rows * rows
                             : (off * off > half_height * half_height) |
                                   (end.x * end.x + end.y * end.y > grid->furthest * grid->furthest);
    FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++)
        path->row[p] = lanes_select(far, lanes_of(middle), path->row[p]);
    path->segments = lanes_select(far, lanes_of(1), path->segments);
    path->live &= far == 0;
    return far;
}

// The charge that a path deposits.
HOST_DEVICE lanes live_charge(const Path *path, lanes charge)
{
    return lanes_select(path->live, charge, lanes_of(0));
}

// The supports of a path that keep it on its patch. `index` is set to the patch's column or row of node 0.
HOST_DEVICE ShapeSupport axial_support(const Path *path, lanes *index)
{
    real lowest = 1 - PATCH_BEHIND;
    ShapeSupport support = support_of(path->column, lowest, lowest + PATCH_COLUMNS - 4);
    *index = support.first - lowest;
    return support;
}

HOST_DEVICE ShapeSupport radial_support(const Path *path, int tile_row, int rows_below, lanes *index)
{
    real lowest = (real)(tile_row - rows_below + 1);
    ShapeSupport support = support_of(path->row, lowest, lowest + (real)(TILE_ROWS + 2 * rows_below - 4));
    *index = support.first - lowest;
    return support;
}

// Jz of column i lies half a cell before it.
HOST_DEVICE void axial_factors(const ParticleGrid *grid, int nodes, const Path *path, ShapeSupport support,
                               lanes axial[SUPPORT][CHANNELS])
{
    lanes weight[PATH_POINTS][SUPPORT], flux = lanes_of(0);
    real rate = 1 / grid->dt;
    support_weights(grid->shape, nodes, path->column, support, weight);
    FOR_UNROLLED (int i = 0; i < nodes; i++) {
        axial[i][0] = axial[i][1] = weight[MIDDLE][i];
        axial[i][2] = flux;
        axial[i][3] = (weight[START][i] + weight[END][i]) * (rate / 2);
        flux += (weight[START][i] - weight[END][i]) * (grid->dz * rate / 2);
    }
}

// `amount` is the charge over the N of each ring: see ParticleGrid.
HOST_DEVICE void radial_factors(const ParticleGrid *grid, int nodes, const Path *path, ShapeSupport support,
                                lanes charge, lanes radial[SUPPORT][CHANNELS], lanes radial_start[SUPPORT],
                                lanes amount[PATH_POINTS])
{
    lanes weight[PATH_POINTS][SUPPORT], measure[SUPPORT], norm[PATH_POINTS] = {0};
    lanes_int first = lanes_to_int(support.first);
    support_weights(grid->shape, nodes, path->row, support, weight);
    lanes_lookup_four(grid->measure - 1, first, measure);
    if (nodes == SUPPORT)
        measure[SUPPORT - 1] = lanes_lookup(grid->measure + 3, first);
    FOR_UNROLLED (int k = 0; k < nodes; k++) {
        FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++)
            norm[p] += weight[p][k] * measure[k];
        radial[k][0] = radial[k][1] = weight[MIDDLE][k];
        radial[k][2] = weight[END][k];
        radial[k][3] = weight[END][k] - weight[START][k];
        radial_start[k] = weight[START][k];
    }
    FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++)
        amount[p] = charge / norm[p];
}

// The radial and azimuthal velocity in the middle of a path.
HOST_DEVICE Phase polar_velocity(const Path *path)
{
    return phase_turn(path->velocity, (Phase){path->angle[MIDDLE].cos, -path->angle[MIDDLE].sin});
}

// What the first two channels deposit.
HOST_DEVICE Phase carried_by(const Path *path, bool current)
{
    return current ? polar_velocity(path) : (Phase){lanes_of(1), lanes_of(0)};
}

// What each ring of a path puts in the two slots of one mode. Mode 0 has only the first.
typedef struct {
    lanes slot[2][PATH_POINTS];
} Harmonic;

HOST_DEVICE Harmonic first_harmonic(const Path *path, const lanes amount[PATH_POINTS])
{
    Harmonic first;
    FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++) {
        first.slot[0][p] = lanes_settled(2 * amount[p] * path->angle[p].cos);
        first.slot[1][p] = lanes_settled(2 * amount[p] * path->angle[p].sin);
    }
    return first;
}

HOST_DEVICE Harmonic next_harmonic(const Path *path, Harmonic last)
{
    FOR_UNROLLED (int p = 0; p < PATH_POINTS; p++) {
        Phase turned = phase_turn((Phase){last.slot[0][p], last.slot[1][p]}, path->angle[p]);
        last.slot[0][p] = turned.cos;
        last.slot[1][p] = turned.sin;
    }
    return last;
}

// One slot, from each ring's amount in it.
HOST_DEVICE void slot_factors(const lanes amount[PATH_POINTS], Phase carried, lanes angular[CHANNELS],
                              lanes angular_start[CHANNELS])
{
    angular[0] = amount[MIDDLE] * carried.cos;
    angular[1] = amount[MIDDLE] * carried.sin;
    angular[2] = angular[3] = amount[END];
    angular_start[0] = angular_start[1] = lanes_of(0);
    angular_start[2] = amount[START];
    angular_start[3] = amount[END] - amount[START];
}

// The bracket of the formula at the top.
#define RING_SHARE(radial, angular, radial_start, angular_start)                                             \
    ((radial) * (angular) + (radial_start) * (angular_start))

// With an envelope, one more slot takes the susceptibility, q^2 n / (m gamma), in its first channel. Each
// segment counts by its share of the step.
HOST_DEVICE lanes susceptibility_factor(const Path *path, const lanes amount[PATH_POINTS],
                                        lanes charge_over_mass, lanes one_over_gamma)
{
    return amount[MIDDLE] * one_over_gamma * (charge_over_mass / path->segments);
}

// A particle's Jz changes as -d(vz Jz)/dz. This is its vz in that flux. It fades out from c / sqrt(2) to
// c / 2, which spares the plasma a second deposit: the slope matters only where E and v x B nearly cancel.
// In a boosted frame vz is dz / dtau, which for light is 1 / (1 - beta).
HOST_DEVICE lanes flux_speed(const ParticleGrid *grid, const Path *path)
{
    lanes vz = (path->column[END] - path->column[START]) *
               (grid->segments == 1 ? lanes_of(grid->dz / grid->dt) : path->segments * grid->dz / grid->dt);
    lanes of_light = is_boosted(grid->boost) ? vz * grid->boost.lag : vz;
    return vz * lanes_clamp(4 * of_light * of_light - 1, 0, 1);
}

// The sign with which a slot's ghost rows fold across the axis. Only the mode that is finite there folds
// evenly, so a particle on the axis deposits in no other.
HOST_DEVICE int axis_fold_sign(int slot, bool polar)
{
    return slot_mode(slot) == (polar ? 1 : 0) ? 1 : -1;
}
