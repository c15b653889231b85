#include "common/step/absorbers.h"

#include <math.h>
#include <stdlib.h>

#include "kernels/base/memory.h"

// The rate of damping, times dz, at `depth` cells into a layer whose end moves outward at `speed`. It grows
// as depth^3, and takes 6 e-folds from a wave that crosses the layer once.
static double damping_rate(double depth, double layer, double speed)
{
    // New plasma's own field must not be damped, or Gauss's law would fail once the box gets there. So an
    // advancing end damps only beyond the plasma, and not at all if no wave can overtake it.
    enum { CLEAR_OF_PLASMA = 8 };
    double start = speed > 0 ? layer / 2 + CLEAR_OF_PLASMA : 0;
    return depth > start && speed < 1 ? 24 * pow(depth - start, 3) / pow(layer - start, 4) : 0;
}

// Damping E and B alike reflects nothing of a wave that arrives squarely.
real *end_damping(const Grid *grid, double window, bool staggered)
{
    real *factor = allocate(grid->columns, sizeof(real));
    for (int i = 0; i < grid->columns; i++) {
        double z = grid->first_column + i + (staggered ? 0 : 0.5) - grid->z_layer;
        double rate =
            damping_rate(-z, grid->z_layer, -window) + damping_rate(z - grid->nz, grid->z_layer, window);
        factor[i] = (real)exp(-rate * grid->dt / (grid->dz * (1 - grid->beta)));
    }
    return factor;
}

// As strong as a step of the series follows, unless the rows could not resolve that.
double wall_strength(const Grid *grid)
{
    return grid->r_layer ? fmin(15 / grid_row_height(grid, grid->nr), 1 / (grid->dz * (1 - grid->beta))) : 0;
}

double envelope_wall_strength(const Grid *grid, double wavenumber)
{
    return grid->r_layer ? 1.25 * wavenumber : 0;
}

// A perfectly matched layer: r becomes r + (integral of sigma dr) / (d/dt), and mean is that integral over r.
Absorption *wall_absorption(const Grid *grid, double strength, bool staggered)
{
    enum { SLICES = 32 }; // of a half row
    Absorption *rates = allocate(grid->r_layer, sizeof(Absorption));
    double integral = 0;
    int slice = 0;
    for (int k = 0; k < grid->r_layer; k++) {
        double depth = k + (staggered ? 1 : 0.5);
        for (; slice < 2 * SLICES * depth; slice++) {
            double middle = (slice + 0.5) / (2 * SLICES);
            integral +=
                pow(middle / grid->r_layer, 2) * grid_row_height(grid, grid->nr + middle) / (2 * SLICES);
        }
        rates[k].sigma = (real)(strength * pow(depth / grid->r_layer, 2));
        rates[k].mean = (real)(strength * integral / grid_radius(grid, grid->nr + depth));
    }
    return rates;
}

// With s = 1 + sigma / (d/dt), and t the same of the mean, the layer is a medium with
// epsilon = mu = (t/s, s/t, s t). X is epsilon F across, and t F along z.
WallRates *wall_rates(const Grid *grid, int component)
{
    WallRates *rates = allocate(grid->r_layer, sizeof(WallRates));
    Absorption *absorption = wall_absorption(grid, wall_strength(grid), YEE_GRID[component].staggered_r);
    for (int k = 0; k < grid->r_layer; k++) {
        real sigma = absorption[k].sigma, mean = absorption[k].mean;
        WallRates by_direction[] = {{sigma, mean, 0}, {mean, sigma, 0}, {-sigma, mean, sigma}};
        rates[k] = by_direction[component % 3];
    }
    free(absorption);
    return rates;
}
