#define LANES 1
#undef SINGLE_PRECISION // both builds must make the same grid, to read each other's states
#include "common/state/grid.h"

#include <stdlib.h>

#include "common/deck/frame.h"
#include "common/state/differences.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"
#include "kernels/particles/shape.h"
#include "kernels/particles/tiles.h"

enum { Z_LAYER = 48, THINNEST_Z_LAYER = 32, R_LAYER = 12, FEWEST_ROWS = 4, BOOSTED_REACH = 2 };

// The absorbing wall's rows grow to this many times their height. Light that grazes the wall has a long
// radial wavelength, and only a layer of that thickness absorbs it.
static const double WALL_GROWTH = 30;

double grid_row_at(const Grid *grid, double r)
{
    return unstretched(grid->stretch, r) / grid->dr;
}

// Newton's method, which approaches from below as the map is concave.
static double radius_in_box(const Grid *grid, double row)
{
    double r = row * grid->dr;
    for (int n = 0; n < 20 && grid->stretch.loss > 0; n++)
        r += (row * grid->dr - unstretched(grid->stretch, r)) / unstretched_slope(grid->stretch, r);
    return r;
}

double grid_row_height(const Grid *grid, double row)
{
    double height = grid->dr / unstretched_slope(grid->stretch, radius_in_box(grid, fmin(row, grid->nr)));
    return height * pow(WALL_GROWTH, pow(fmax(0, row - grid->nr) / R_LAYER, 3));
}

double grid_radius(const Grid *grid, double row)
{
    enum { INTERVALS = 64 };
    double r = radius_in_box(grid, fmin(row, grid->nr)), step = (row - grid->nr) / INTERVALS;
    for (int n = 0; n <= INTERVALS && step > 0; n++) // Simpson's rule, through the wall
        r += (n % INTERVALS == 0 ? 1 : n % 2 ? 4 : 2) * step / 3 * grid_row_height(grid, grid->nr + n * step);
    return r;
}

// The stretch is eased a little, so that a whole number of rows ends at r_max.
static void stretch_rows(Grid *grid, const GridSettings *box)
{
    double r_max = box->r_max / UNIT_LENGTH;
    grid->stretch =
        (Stretch){box->stretch_from / UNIT_LENGTH, UNIT_LENGTH / box->stretch_width, 1 - 1 / box->stretch};
    double rows = grid_row_at(grid, r_max);
    grid->nr = larger(FEWEST_ROWS, (int)ceil(rows - 1e-9));
    grid->stretch.loss *= grid->nr < box->nr ? (box->nr - grid->nr) / (box->nr - rows) : 0;
}

// No wave overtakes a window at c, so a boosted box's layers are as much thinner as saves the kernels a block
// of columns. Any thinner, they would cut off the filtered current of new plasma, and break Gauss's law. A
// short box keeps them, as its ranks need the columns.
int end_layer(const Deck *deck)
{
    const GridSettings *box = &deck->grid;
    if (box->z_boundary != Z_OPEN)
        return 0;
    if (!(deck_is_boosted(deck) || deck->of_slice) || box->window != 1 || box->nz < 2 * COLUMN_BLOCK)
        return Z_LAYER;
    int columns = COLUMN_BLOCK * groups_of(COLUMN_BLOCK, box->nz + 2 * THINNEST_Z_LAYER);
    return (columns - box->nz) / 4 * 2; // particles fill half of it
}

Grid grid_create(const Deck *deck)
{
    const GridSettings *box = &deck->grid;
    double beta = frame_beta(deck);
    Grid grid = {.modes = box->modes,
                 .slots = slot_count(box->modes),
                 .dz = lab_cell(deck) / (1 - beta),
                 .dt = time_step(deck),
                 .dr = box->r_max / UNIT_LENGTH / box->nr,
                 .z_min = box->z_min / UNIT_LENGTH,
                 .window = box->window / (1 - beta * box->window),
                 .gamma = deck->gamma,
                 .beta = beta,
                 .periodic = box->z_boundary == Z_PERIODIC,
                 .nz = box->nz,
                 .z_layer = end_layer(deck),

                 .r_layer = box->r_boundary == R_ABSORBING ? R_LAYER : 0};
    stretch_rows(&grid, box);
    if (beta > 0) // its front is the laboratory's; a window slower than light leaves room at its back
        grid.z_min = box->z_max / UNIT_LENGTH / (1 - beta * box->window) - grid.nz * grid.dz;
    grid.columns = grid.all_columns = grid.nz + 2 * grid.z_layer;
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

Clock first_clock(const Deck *deck)
{
    return (Clock){.dt = time_step(deck), .beta = frame_beta(deck), .first_time = frame_start(deck)};
}

double grid_cfl(const Grid *grid)
{
    return grid->dt / (grid->dz * (1 - grid->beta));
}

double layer_taper(const Grid *grid, double cells)
{
    double depth = fmax(-cells, cells - grid->nz) / (0.5 * Z_LAYER); // the same pulse in any frame
    if (grid->periodic || depth <= 0)
        return 1;
    return depth < 1 ? pow(cos(M_PI / 2 * depth), 4) : 0;
}

double grid_z_origin(const Grid *grid, const Clock *clock)
{
    return grid->z_min + grid->window * clock->first_time;
}

FieldArray grid_field(const Grid *grid, int slots)
{
    return field_create_on(grid->device, slots, grid->rows, grid->columns);
}

FieldArray wall_field(const Grid *grid, int slots)
{
    return field_create_on(grid->device, slots, grid->r_layer, grid->columns);
}

void grid_free(Grid *grid)
{
    free(grid->r);
    free(grid->r_staggered);
    free(grid->volume);
    free(grid->tile_edge);
    free(grid->edges);
}

int grid_rows_per_step(const Grid *grid)
{
    return (int)fmin(fmax(1, ceil(grid->gamma * grid->dt / grid->dr - 1e-12)), 1e9);
}

// In a boosted frame few particles come near the speed of light across z. A shape folds at the wall only
// once.
int grid_patch_reach(const Grid *grid)
{
    return smaller(grid_rows_per_step(grid),
                   smaller(grid->beta > 0 ? BOOSTED_REACH : TILE_ROWS, grid->nr - 2));
}
