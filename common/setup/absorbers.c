#include "common/setup/absorbers.h"

#include <math.h>

#include "kernels/memory.h"

// Damping E and B alike reflects nothing of a wave that arrives squarely. The rate grows as depth^3.
real *end_damping(const Grid *grid, double window, bool staggered)
{
    const double deepest_rate = 0.5 / grid->dz;
    real *factor = allocate(grid->columns, sizeof(real));
    for (int i = 0; i < grid->columns; i++) {
        double z = i + (staggered ? 0 : 0.5) - grid->z_layer;
        // No wave overtakes a window at c, and damping new plasma's own field would break Gauss's law.
        double depth = fmax(window <= -1 ? 0 : -z, window >= 1 ? 0 : z - grid->nz);
        factor[i] = depth > 0 ? (real)exp(-deepest_rate * grid->dt * pow(depth / grid->z_layer, 3)) : 1;
    }
    return factor;
}

// As strong as the rows resolve, and as one step of the series follows.
double wall_strength(const Grid *grid)
{
    return grid->r_layer ? fmin(4 / grid_row_height(grid, grid->nr), 1 / grid->dt) : 0;
}

// A perfectly matched layer: r becomes r + (integral of sigma dr) / (d/dt), with sigma growing as depth^2.
// With s = 1 + sigma / (d/dt), and t the same of mean = (integral of sigma dr) / r, that is a medium with
// epsilon = mu = (t/s, s/t, s t). X is epsilon F across, and t F along z.
WallRates *wall_rates(const Grid *grid, int component)
{
    WallRates *rates = allocate(grid->r_layer, sizeof(WallRates));
    double wall = grid_radius(grid, grid->nr), thickness = grid_radius(grid, grid->rows) - wall;
    for (int k = 0; k < grid->r_layer; k++) {
        double r = (YEE_GRID[component].staggered_r ? grid->r_staggered : grid->r)[grid->nr + k];
        real sigma = (real)(wall_strength(grid) * pow((r - wall) / thickness, 2));
        real mean = (real)(sigma * (r - wall) / (3 * r));
        WallRates by_direction[] = {{sigma, mean, 0}, {mean, sigma, 0}, {-sigma, mean, sigma}};
        rates[k] = by_direction[component % 3];
    }
    return rates;
}
