#include "common/init/heating.h"

#include <math.h>

#include "common/deck/frame.h"
#include "kernels/base/constants.h"

// How many steps something at rest stays in the box.
static double steps_in_box(const Deck *deck)
{
    return fmin((double)final_step(deck), deck->grid.nz / fabs(window_over_light(deck) * deck->solver.cfl));
}

double debye_length(const SpeciesSettings *species, double kp2)
{
    return sqrt(species->temperature / (species->mass * ELECTRON_REST_ENERGY) / kp2);
}

// Fitted to closed boxes of 1 eV to 5 keV with 1 to 16 particles in a cell, to within a factor of about 3.
double grid_heating(const Deck *deck, const Grid *grid, const SpeciesSettings *species, double kp2)
{
    double rate = deck->solver.shape == 3 ? 0.012 : smooths_gather(&deck->solver) ? 0.04 : 0.1;
    double resolved = debye_length(species, kp2) / (0.05 * fmax(grid->dz, grid->dr));
    double per_cell = (double)species->slices * species->ppc_r * species->ppc_theta;
    return rate / per_cell / (1 + resolved * resolved) * sqrt(kp2) * grid->dt * steps_in_box(deck);
}

// Light whose phase turns by pi in a step is in resonance with a current that is renewed once a step.
double long_step_growth(const Deck *deck, const Grid *grid, double kp2)
{
    double step = grid->gamma * grid->dt, rows = step / grid->dr, phase = sqrt(kp2) * step,
           x = M_PI / (2 * rows);
    if (rows <= 1)
        return 0;
    double coupling = pow(sin(x) / x, 2 * (deck->solver.shape + 1));
    double rate = deck->solver.current == CURRENT_MIDPOINT ? 0.7 * phase : 0.15 * phase * phase;
    return coupling * rate * fmin(steps_in_box(deck), grid->r_layer ? grid->nr / rows : INFINITY);
}
