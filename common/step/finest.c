#include "common/step/finest.h"

#include <math.h>

#include "common/step/matrix.h"

enum { REACH = 12 };
static const double CUT = M_PI / 2; // k dz, where half the amplitude passes

// The ideal filter under a Hann window. It passes under 1e-4 of the energy of a wave of six cells or more.
static double tap(int distance)
{
    if (distance == 0)
        return 1 - CUT / M_PI;
    return -sin(CUT * distance) / (M_PI * distance) * pow(cos(M_PI / 2 * distance / (REACH + 1)), 2);
}

Stencil finest_along_z(void)
{
    Stencil stencil = {.pairs = REACH, .ahead = 1, .behind = 1, .centre = (real)tap(0)};
    for (int j = 0; j < REACH; j++)
        stencil.weight[j] = (real)tap(j + 1);
    return stencil;
}

Band finest_along_r(const Grid *grid, bool odd)
{
    Matrix matrix = matrix_create(grid->rows, REACH);
    for (int row = 0; row < grid->nr; row++)
        for (int other = row - REACH; other <= row + REACH; other++)
            matrix_add(&matrix, row, folded_row(other, grid->nr),
                       (odd && other < 0 ? -1 : 1) * tap(other - row));
    Band band = matrix_to_band(&matrix, 0);
    matrix_free(&matrix);
    return band;
}
