#include "common/setup/grid.h"

#include <math.h>
#include <stdlib.h>

#include "common/base/constants.h"
#include "common/setup/differences.h"
#include "kernels/memory.h"
#include "kernels/tiles.h"

enum { Z_LAYER = 48, R_LAYER = 12 };

double grid_radius(const Grid *grid, double row)
{
    return row * grid->dr;
}

double grid_row_height(const Grid *grid, double row)
{
    (void)row;
    return grid->dr;
}

Grid grid_create(const Deck *deck)
{
    const GridSettings *box = &deck->grid;
    Grid grid = {.modes = box->modes,
                 .slots = 2 * box->modes - 1,
                 .dz = (box->z_max - box->z_min) / UNIT_LENGTH / box->nz,
                 .dr = box->r_max / UNIT_LENGTH / box->nr,
                 .z_origin = box->z_min / UNIT_LENGTH,
                 .periodic = box->z_boundary == Z_PERIODIC,
                 .nz = box->nz,
                 .z_layer = box->z_boundary == Z_OPEN ? Z_LAYER : 0,
                 .nr = box->nr,
                 .r_layer = box->r_boundary == R_ABSORBING ? R_LAYER : 0};
    grid.dt = deck->solver.cfl * grid.dz;
    grid.columns = grid.nz + 2 * grid.z_layer;
    grid.rows = grid.nr + grid.r_layer;

    grid.r = allocate(grid.rows, sizeof(double));
    grid.r_staggered = allocate(grid.rows, sizeof(double));
    grid.volume = allocate(grid.rows, sizeof(double));
    axis_quadrature(deck->solver.order_r, grid.rows, grid.volume);
    for (int k = 0; k < grid.rows; k++) {
        grid.r[k] = grid_radius(&grid, k + 0.5);
        grid.r_staggered[k] = grid_radius(&grid, k + 1);
        grid.volume[k] *= 2 * M_PI * grid.r[k] * grid_row_height(&grid, k + 0.5) * grid.dz;
    }

    grid.tile_rows = groups_of(TILE_ROWS, grid.nr);
    grid.tile_edge = allocate(grid.tile_rows + 1, sizeof(double));
    for (int t = 0; t <= grid.tile_rows; t++)
        grid.tile_edge[t] = grid_radius(&grid, smaller(t * TILE_ROWS, grid.nr));
    return grid;
}

void grid_free(Grid *grid)
{
    free(grid->r);
    free(grid->r_staggered);
    free(grid->volume);
    free(grid->tile_edge);
}

int grid_rows_per_step(const Grid *grid)
{
    return (int)fmin(fmax(1, ceil(grid->dt / grid->dr - 1e-12)), 1e9);
}
