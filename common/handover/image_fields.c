#include "common/handover/image_fields.h"

#include <math.h>
#include <stdlib.h>

#include <fftw3.h>

#include "common/deck/frame.h"
#include "common/diagnostics/light.h"
#include "common/handover/regrid.h"
#include "common/init/emitted_pulse.h"
#include "common/init/envelope_pulse.h"
#include "common/init/gaussian.h"
#include "common/input/image_waves.h"
#include "common/step/antenna.h"
#include "common/step/polarization.h"
#include "kernels/base/memory.h"

static double taper_at(const Grid *grid, int column)
{
    return layer_taper(grid, column - grid->z_layer + 0.5);
}

// E = -curl (e_z x A) and B = curl A, by the solver's own curls, which leave no divergence.
void add_image_to_fields(Simulation *sim, const PulseImage *image)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    PulseImage a = image_copy(image);
    image_integrate(&a, M_PI / grid->dz - a.k0);
    int modes = smaller(a.modes, grid->modes - 1);
    EMFields potential = em_fields_create(grid, grid->slots), own = em_fields_create(grid, grid->slots);
    static const int TRANSVERSE[] = {E_R, E_T, B_R, B_T};
    for (int t = 0; t < 4; t++) {
        int c = TRANSVERSE[t];
#pragma omp parallel for schedule(static)
        for (int k = 0; k < grid->rows; k++)
            for (int i = 0; i < grid->columns; i++) {
                double r = (YEE_GRID[c].staggered_r ? grid->r_staggered : grid->r)[k],
                       z = state_column_z(state, i) - (YEE_GRID[c].staggered_z ? grid->dz / 2 : 0);
                for (int n = 1 - modes; n < modes; n++)
                    add_polarized(&potential.field[c], c == E_T || c == B_R, k, i, a.p, n,
                                  (c == B_R ? 1 : -1) * taper_at(grid, i) * image_at(&a, n, r, z));
            }
        exchange_guard_cells(&potential.field[c], grid->periodic);
    }
    maxwell_add_curl(&sim->solver->maxwell, &own, &potential, &own);
    give_fields(state, &own);
    em_fields_free(&potential);
    free(a.values);
}

// E is i k0 a - da/dt, which gives the rate.
void add_image_to_envelope(State *state, const PulseImage *image)
{
    const Grid *grid = &state->grid;
    double carrier = state_carrier(state);
    PulseImage a = image_copy(image);
    image_integrate(&a, M_PI / grid->dz - fabs(a.k0 - carrier));
    PulseImage e = image_copy(&a);
    image_differentiate(&e);
    const Gaussian pulse = gaussian_of(deck_envelope(state->deck));
    double complex size = cexp(I * carg(conj(pulse.px) * a.p[0] + conj(pulse.py) * a.p[1])) /
                          hypot(cabs(pulse.px), cabs(pulse.py));
#pragma omp parallel for schedule(static)
    for (int i = 0; i < grid->columns; i++) {
        double z = state_column_z(state, i);
        double complex factor =
            size * taper_at(grid, i) * cexp(-I * carrier * (z - clock_time(&state->clock)));
        for (int k = 0; k < grid->rows; k++) {
            double complex value = factor * image_at(&a, 0, grid->r[k], z);
            add_envelope_node(state, k, i, value,
                              I * carrier * value - factor * image_at(&e, 0, grid->r[k], z));
        }
    }
    free(a.values);
    free(e.values);
}

// The sheet counts time from when the deck's centre would pass it. A period holds the whole image about that.
void give_to_antenna(State *state, int laser, const PulseImage *image)
{
    const LaserSettings *settings = &state->deck->lasers[laser];
    for (int n = 1 - settings->modes; n < settings->modes; n++) {
        if (!image || image->k0 == 0 || abs(n) >= image->modes) {
            store_no_waves(state, laser, n);
            continue;
        }
        const ImageGrid box = image->grid;
        double z = sheet_z(state, settings), centre = settings->z / UNIT_LENGTH + run_start(state->deck);
        double reach = fmax(centre - box.z_first, box.z_first + box.nz * box.dz - centre);
        const Passage passage = {z, state->grid.r_staggered[state->grid.rows - 1], z - centre, 2.2 * reach};
        ImageWaves waves = image_waves(image, n, passage);
        store_sheet_waves(state, laser,
                          &(SheetWaves){n, waves.radial_count, waves.frequency_count, passage.period,
                                        .p = {image->p[0], image->p[1]}, .kr = waves.kr, .omega = waves.omega,
                                        .amplitude = waves.amplitude});
        image_waves_free(&waves);
    }
}

// Mode 0 of a round pulse has no light, and keeps the wake's sharp features.
void remove_light(State *state, double k0)
{
    const Grid *grid = &state->grid;
    int n = grid->columns, first_slot = light_is_round(state->deck);
    k0 = k0 > 0 ? k0 : laser_wavenumber(first_field_laser(state->deck));
    double *line = allocate((size_t)n, sizeof *line);
    double complex *waves = allocate((size_t)n / 2 + 1, sizeof *waves);
    fftw_plan forward = fftw_plan_dft_r2c_1d(n, line, waves, FFTW_ESTIMATE),
              backward = fftw_plan_dft_c2r_1d(n, waves, line, FFTW_ESTIMATE);
    for (QuantityId id = Q_ER; id < Q_WALL_PLASMA; id++) {
        const FieldArray *array = state_field(state, id);
        if (!state_holds(state, id))
            continue;
        for (int row = first_slot * array->rows; row < array->slots * array->rows; row++) {
            real *values = field_row(array, 0, row);
            for (int i = 0; i < n; i++)
                line[i] = values[i];
            fftw_execute(forward);
            for (int q = 0; q <= n / 2; q++)
                waves[q] *= (1 - light_share(2 * M_PI * q / (n * grid->dz), k0)) / n;
            fftw_execute(backward);
            for (int i = 0; i < n; i++)
                values[i] = (real)line[i];
        }
    }
    fftw_destroy_plan(forward);
    fftw_destroy_plan(backward);
    free(line);
    free(waves);
}
