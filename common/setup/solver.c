#include "common/setup/solver.h"

#include <math.h>
#include <stdlib.h>

#include "common/setup/absorbers.h"
#include "common/setup/plasma.h"
#include "common/setup/radial.h"
#include "common/setup/taylor.h"
#include "kernels/memory.h"

Psi psi_create(const Grid *grid, int slots)
{
    Psi psi;
    for (int c = 0; c < FIELD_COUNT; c++) {
        psi.field[c] = planes_create(slots, grid->rows, grid->columns);
        psi.wall[c] = planes_create(slots, grid->r_layer, grid->columns);
    }
    return psi;
}

void psi_free(Psi *psi)
{
    for (int c = 0; c < FIELD_COUNT; c++) {
        planes_free(&psi->field[c]);
        planes_free(&psi->wall[c]);
    }
}

Psi state_psi(const State *state)
{
    Psi psi;
    for (int c = 0; c < FIELD_COUNT; c++) {
        psi.field[c] = state->fields[c];
        psi.wall[c] = state->wall_memory[c];
    }
    return psi;
}

static Maxwell maxwell_create(const Deck *deck, const Grid *grid, const AxialStencils *axial)
{
    Maxwell maxwell = {.dt = (real)grid->dt,
                       .periodic = grid->periodic,
                       .wall_row = grid->nr,
                       .dz = {axial->derivative[0], axial->derivative[1]}};
    for (int staggered = 0; staggered < 2; staggered++) {
        maxwell.inverse_r[staggered] = allocate(grid->rows, sizeof(real));
        for (int k = 0; k < grid->rows; k++)
            maxwell.inverse_r[staggered][k] = (real)(1 / (staggered ? grid->r_staggered : grid->r)[k]);
    }
    for (int which = 0; which < RADIAL_OPERATORS; which++) {
        maxwell.radial[which] = allocate(grid->modes, sizeof(Band));
        for (int m = 0; m < grid->modes; m++) {
            Matrix matrix = radial_operator(grid, deck->solver.order_r, m, which);
            maxwell.radial[which][m] = matrix_to_band(&matrix);
            matrix_free(&matrix);
        }
    }
    maxwell.taylor = allocate(grid->modes, sizeof(Taylor));
    for (int m = 0; m < grid->modes; m++)
        maxwell.taylor[m] = maxwell_taylor(deck, grid, m);
    for (int c = 0; c < FIELD_COUNT; c++)
        maxwell.wall_rates[c] = wall_rates(grid, c);
    return maxwell;
}

static void maxwell_free(Maxwell *maxwell, int modes)
{
    free(maxwell->inverse_r[0]);
    free(maxwell->inverse_r[1]);
    for (int which = 0; which < RADIAL_OPERATORS; which++) {
        for (int m = 0; m < modes; m++)
            band_free(&maxwell->radial[which][m]);
        free(maxwell->radial[which]);
    }
    free(maxwell->taylor);
    for (int c = 0; c < FIELD_COUNT; c++)
        free(maxwell->wall_rates[c]);
}

static ParticleGrid particle_grid_create(const Deck *deck, const Grid *grid)
{
    ParticleGrid particles = {.modes = grid->modes,
                              .slots = grid->slots,
                              .nr = grid->nr,
                              .shape = deck->solver.shape,
                              .segments = grid_rows_per_step(grid),
                              .periodic = grid->periodic,
                              .dt = (real)grid->dt,
                              .dz = (real)grid->dz,
                              .inverse_dr = (real)(1 / grid->dr)};
    real *spread = allocate(2 * (grid->nr + GHOST_ROWS), sizeof(real)),
         *measure = spread + grid->nr + GHOST_ROWS;
    for (int k = 0; k < grid->nr; k++)
        spread[k] = (real)(1 / sqrt(grid->r[k]));
    for (int k = -GHOST_ROWS; k < grid->nr + GHOST_ROWS; k++) {
        int image = folded_row(k, grid->nr);
        measure[k] = (real)(grid->volume[image] * spread[image]);
    }
    particles.spread = spread;
    particles.measure = measure;
    return particles;
}

Solver *state_solver(State *state)
{
    if (state->solver)
        return state->solver;
    const Deck *deck = state->deck;
    const Grid *grid = &state->grid;
    Solver *solver = state->solver = allocate(1, sizeof(Solver));
    solver->axial = axial_stencils(&deck->solver, grid->dz);
    solver->maxwell = maxwell_create(deck, grid, &solver->axial);
    solver->particles = particle_grid_create(deck, grid);
    solver->laplacian = allocate(grid->modes, sizeof(BandFactors));
    for (int m = 0; m < grid->modes; m++) {
        Matrix laplacian = planar_laplacian(grid, deck->solver.order_r, m, false);
        solver->laplacian[m] = matrix_factors(&laplacian);
        matrix_free(&laplacian);
    }
    for (int n = 0; n < 2; n++) {
        solver->end_damping[n] = end_damping(grid, deck->grid.window, n);
        solver->work[n] = psi_create(grid, 1);
    }
    for (int s = 0; s < deck->species_count; s++)
        solver->loaders[s] = loader_create(deck, grid, &solver->particles, s);
    for (int c = 0; c < FIELD_COUNT && deck->species_count; c++)
        solver->centred[c] = planes_create(grid->slots, grid->rows, grid->columns);
    solver->spare = planes_create(grid->slots, grid->rows, grid->columns);
    return solver;
}

void solver_free(Solver *solver)
{
    if (!solver)
        return;
    maxwell_free(&solver->maxwell, solver->particles.modes);
    free((real *)solver->particles.spread);
    for (int m = 0; m < solver->particles.modes; m++)
        band_factors_free(&solver->laplacian[m]);
    free(solver->laplacian);
    for (int n = 0; n < 2; n++) {
        free(solver->end_damping[n]);
        psi_free(&solver->work[n]);
    }
    for (int s = 0; s < MAX_SPECIES; s++)
        loader_free(solver->loaders[s]);
    for (int c = 0; c < FIELD_COUNT; c++)
        planes_free(&solver->centred[c]);
    planes_free(&solver->spare);
    free(solver->patches.values);
    free(solver);
}
