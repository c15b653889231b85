#include "common/step/solver.h"

#include <math.h>
#include <stdlib.h>

#include "common/deck/frame.h"
#include "common/step/absorbers.h"
#include "common/step/adk.h"
#include "common/step/antenna.h"
#include "common/step/external.h"
#include "common/step/finest.h"
#include "common/step/injector.h"
#include "common/step/radial.h"
#include "common/step/taylor.h"
#include "common/step/wall_plasma.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

EMFields em_fields_create(const Grid *grid, int slots)
{
    EMFields em;
    for (int c = 0; c < FIELD_COUNT; c++) {
        em.field[c] = grid_field(grid, slots);
        em.wall[c] = wall_field(grid, slots);
    }
    return em;
}

void em_fields_free(EMFields *em)
{
    for (int c = 0; c < FIELD_COUNT; c++) {
        field_free(&em->field[c]);
        field_free(&em->wall[c]);
    }
}

EMFields em_fields_in(const FieldArray arrays[QUANTITY_COUNT])
{
    EMFields em;
    for (int c = 0; c < FIELD_COUNT; c++) {
        em.field[c] = arrays[Q_ER + c];
        em.wall[c] = arrays[Q_PML + c];
    }
    return em;
}

static Maxwell maxwell_create(const Deck *deck, const Grid *grid, const AxialStencils *axial)
{
    Maxwell maxwell = {.dt = (real)grid->dt,
                       .periodic = grid->periodic,
                       .wall_row = grid->nr,
                       .dz = {axial->derivative[0], axial->derivative[1]},
                       .boost = boost_at(grid->gamma, grid->beta),
                       .between_columns = {axial->centre[1], axial->stagger}};
    for (int staggered = 0; staggered < 2; staggered++) {
        maxwell.inverse_r[staggered] = allocate(grid->rows, sizeof(real));
        for (int k = 0; k < grid->rows; k++)
            maxwell.inverse_r[staggered][k] = (real)(1 / (staggered ? grid->r_staggered : grid->r)[k]);
    }
    for (int which = 0; which < RADIAL_OPERATORS; which++) {
        maxwell.radial[which] = allocate(grid->modes, sizeof(Band));
        for (int m = 0; m < grid->modes; m++) {
            Matrix matrix = radial_operator(grid, deck->solver.order_r, m, which);
            maxwell.radial[which][m] = matrix_to_band(&matrix, 0);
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

static void bands_free(Band *bands, int modes)
{
    for (int m = 0; m < modes && bands; m++)
        band_free(&bands[m]);
    free(bands);
}

static void maxwell_free(Maxwell *maxwell, int modes)
{
    free(maxwell->inverse_r[0]);
    free(maxwell->inverse_r[1]);
    for (int which = 0; which < RADIAL_OPERATORS; which++)
        bands_free(maxwell->radial[which], modes);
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
                              .segments = grid_patch_reach(grid),
                              .pieces = groups_of(grid_patch_reach(grid), grid_rows_per_step(grid)),
                              .substeps = deck->solver.substeps,
                              .refine_z = supersamples_z(&deck->solver) ? 2 : 1,
                              .refine_r = supersamples_r(&deck->solver) ? 2 : 1,
                              .periodic = grid->periodic,
                              .wraps = grid->periodic && !comm_is_split(),
                              .pusher = deck->solver.pusher,
                              .envelope = deck_envelope(deck) != NULL,
                              .sloped_current = deck->species_count && deck->solver.current == CURRENT_SLOPED,
                              .boost = boost_at(grid->gamma, grid->beta),
                              .stretch = grid->stretch,
                              .dt = (real)grid->dt,
                              .dz = (real)grid->dz,
                              .inverse_dr = (real)(1 / grid->dr)};
    if (particles.pieces > 1)
        particles.furthest = (real)(grid->tile_edge[grid->tile_rows] + particles.segments * grid->dr);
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

static Band *gather_bands(const Deck *deck, const Grid *grid, RowFilter filter, bool polar, bool staggered)
{
    if (filter == ROWS_PLAIN && !staggered)
        return NULL;
    Band *bands = allocate(grid->modes, sizeof(Band));
    for (int m = 0; m < grid->modes; m++) {
        Matrix matrix = gather_along_r(grid, deck->solver.order_r, filter, m, polar, staggered);
        bands[m] = matrix_to_band(&matrix, 0);
        matrix_free(&matrix);
    }
    return bands;
}

static void prepare_gather(Solver *solver, const Deck *deck, const Grid *grid)
{
    const ParticleGrid *particles = &solver->particles;
    solver->gathered_count = gathered_count(particles) + (particles->envelope && deck_ionizes(deck));
    solver->finest = particles->refine_z > 1   ? solver->refined_z
                     : particles->refine_r > 1 ? solver->refined_r
                                               : solver->centred;
    for (int c = 0; c < solver->gathered_count; c++) {
        int slots = c < FIELD_COUNT ? grid->slots : 1;
        solver->centred[c] = grid_field(grid, slots);
        if (particles->refine_r > 1)
            solver->refined_r[c] = field_create_on(grid->device, slots, 2 * grid->rows, grid->columns);
        if (particles->refine_z > 1)
            solver->refined_z[c] =
                field_create_on(grid->device, slots, particles->refine_r * grid->rows, 2 * grid->columns);
    }
    for (int n = 0; n < 4 && particles->refine_r > 1; n++) {
        Band *bands = solver->quarter_rows[n / 2][n % 2] = allocate(grid->modes, sizeof(Band));
        for (int m = 0; m < grid->modes; m++) {
            Matrix matrix = radial_interpolation(grid, deck->solver.order_r, m, n / 2, n % 2 ? 0.25 : -0.25);
            bands[m] = matrix_to_band(&matrix, 0);
            matrix_free(&matrix);
        }
    }
    RowFilter filter = gather_row_filter(&deck->solver);
    for (int staggered = 0; staggered < 2; staggered++) {
        for (int polar = 0; polar < 2; polar++)
            solver->gather_rows[polar][staggered] = gather_bands(deck, grid, filter, polar, staggered);
        solver->potential_rows[staggered] = gather_bands(
            deck, grid, filter == ROWS_SHARPENED ? ROWS_OF_POTENTIAL : ROWS_PLAIN, staggered, staggered);
    }
}

void solver_free(Solver *solver)
{
    const Device *device = solver->spare.device;
    for (GraphId id = 0; id < GRAPH_COUNT && device; id++)
        device->free_graph(solver->graphs[id]);
    if (device)
        device->forget();
    maxwell_free(&solver->maxwell, solver->particles.modes);
    free((real *)solver->particles.spread);
    for (int m = 0; m < solver->particles.modes; m++)
        band_factors_free(&solver->laplacian[m]);
    free(solver->laplacian);
    band_free(&solver->axis_vortex);
    for (int n = 0; n < 2; n++) {
        free(solver->end_damping[n]);
        bands_free(solver->potential_rows[n], solver->particles.modes);
        band_free(&solver->finest_rows[n]);
        em_fields_free(&solver->work[n]);
        envelope_fields_free(&solver->envelope_work[n]);
        field_free(&solver->phi_work[n]);
        for (int k = 0; k < 2; k++) {
            bands_free(solver->quarter_rows[n][k], solver->particles.modes);
            bands_free(solver->gather_rows[n][k], solver->particles.modes);
        }
    }
    for (int s = 0; s < MAX_SPECIES; s++) {
        injector_free(solver->injectors[s]);
        free(solver->ionization[s].levels);
        external_free(&solver->external[s]);
    }
    wall_plasma_free(solver->wall_plasma);
    antennas_free(solver->antennas);
    em_fields_free(&solver->laboratory);
    envelope_free(&solver->envelope);
    for (int c = 0; c < MOST_GATHERED; c++) {
        field_free(&solver->centred[c]);
        field_free(&solver->refined_r[c]);
        field_free(&solver->refined_z[c]);
    }
    field_free(&solver->spare);
    field_free(&solver->jz_slope);
    buffers_free(&solver->buffers);
    free(solver);
}

Solver *solver_create(const State *state)
{
    const Deck *deck = state->deck;
    const Grid *grid = &state->grid;
    Solver *solver = allocate(1, sizeof(Solver));
    solver->settings = &deck->solver;
    solver->laser = deck_envelope(deck);
    solver->axial = axial_stencils(&deck->solver, grid->dz);
    solver->maxwell = maxwell_create(deck, grid, &solver->axial);
    solver->particles = particle_grid_create(deck, grid);
    solver->laplacian = allocate(grid->modes, sizeof(BandFactors));
    for (int m = 0; m < grid->modes; m++) {
        Matrix laplacian = planar_laplacian(grid, deck->solver.order_r, m, false);
        solver->laplacian[m] = matrix_factors(&laplacian);
        matrix_free(&laplacian);
    }
    Matrix vortex = axis_vortex_part(grid, deck->solver.order_r);
    solver->axis_vortex = matrix_to_band(&vortex, 0);
    matrix_free(&vortex);
    for (int n = 0; n < 2; n++) {
        solver->end_damping[n] = end_damping(grid, window_over_light(deck), n);
        solver->finest_rows[n] = finest_along_r(grid, n);
        solver->work[n] = em_fields_create(grid, 1);
    }
    for (int s = 0; s < deck->species_count; s++) {
        solver->injectors[s] = injector_create(state, &solver->particles, s);
        solver->ionization[s] = ionization_create(deck, grid, s);
        solver->external[s] = external_create(deck, grid, &state->clock, s);
    }
    solver->wall_plasma = wall_plasma_create(state, solver);
    solver->antennas = antennas_create(state, solver);
    solver->has_currents = deck->species_count || solver->antennas;
    if (grid->beta > 0)
        solver->laboratory = em_fields_create(grid, grid->slots);
    solver->maxwell.laboratory = &solver->laboratory;
    if (deck->species_count && !state->sampled)
        prepare_gather(solver, deck, grid);
    if (solver->laser) {
        solver->envelope = envelope_create(deck, grid, state->carrier_shift);
        for (int n = 0; n < 2; n++) {
            solver->envelope_work[n] = envelope_fields_create(grid);
            solver->phi_work[n] = grid_field(grid, 1);
        }
    }
    solver->spare = grid_field(grid, grid->slots);
    if (solver->particles.sloped_current)
        solver->jz_slope = grid_field(grid, grid->slots);
    return solver;
}
