#define LANES 1
#include "common/step/rings.h"

#include <stdlib.h>

#include "common/step/matrix.h"
#include "kernels/base/memory.h"
#include "kernels/particles/shape.h"

// Rings of their geometric volumes miss a uniform density by up to 11% beside the axis. One factor for the
// rings of each row mends that: the factors solve (density on row k from the rings of row j) x = 1.
PlasmaRing *plasma_rings(const Grid *grid, const ParticleGrid *particles, int per_row)
{
    int count = grid->nr * per_row;
    PlasmaRing *rings = allocate(count, sizeof(PlasmaRing));
    Matrix density = matrix_create(grid->nr, 2);
    for (int n = 0; n < count; n++) {
        double row = (n + 0.5) / per_row, r = grid_radius(grid, row);
        rings[n] = (PlasmaRing){r, 2 * M_PI * r * grid_row_height(grid, row) / per_row * grid->dz};
        int first = (int)floor(row - 0.5);
        real weight[4], norm = 0;
        shape_weights(particles->shape, (real)(row - 0.5 - first), weight);
        for (int k = 0; k < 4; k++)
            norm += weight[k] * particles->measure[first - 1 + k];
        for (int k = 0; k < 4; k++) {
            int image = folded_row(first - 1 + k, grid->nr);
            matrix_add(&density, image, n / per_row,
                       rings[n].volume * weight[k] * particles->spread[image] / norm);
        }
    }
    double *factor = allocate(grid->nr, sizeof(double));
    for (int k = 0; k < grid->nr; k++)
        factor[k] = 1;
    matrix_solve(&density, factor, 1);
    for (int n = 0; n < count; n++)
        rings[n].volume *= factor[n / per_row];
    matrix_free(&density);
    free(factor);
    return rings;
}
