// With v the speed, the potential solves (planar Laplacian + (1 - v^2) d2/dz2) phi = -rho, and then
//     E = -grad phi + v^2 e_z d(phi)/dz,    B = v e_z x E.
// In a boosted frame the same gives D and G, with (1 - v^2) / (1 - beta v)^2 and (v - beta) / (1 - beta v) in
// the place of 1 - v^2 and v.
//
// Each wavenumber along z is a banded system in r. The operators are the solver's own, so Gauss's law holds.
// Every rank solves the whole box, one slot at a time, and keeps its own columns.
#include "common/init/self_field.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include <fftw3.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/state/differences.h"
#include "common/state/split.h"
#include "common/step/correct.h"
#include "common/step/radial.h"
#include "kernels/base/memory.h"

static const double LARGEST_RESIDUAL = 1e-6;

// How a beam's field looks from the frame.
typedef struct {
    double speed;    // dz / dtau
    double magnetic; // B over e_z x E
    double axial;    // Ez over -d(phi)/dz
} Motion;

static Motion motion_at(const Grid *grid, double speed)
{
    double slowing = 1 - grid->beta * speed;
    return (Motion){speed / slowing, (speed - grid->beta) / slowing,
                    (1 - speed * speed) / (slowing * slowing)};
}

// One slot along z, as waves. In an open box it is padded, to keep the images away.
typedef struct {
    const State *state;
    Motion motion;
    int length, count;
    double complex *values; // [row][wave]
    double complex *offset; // [wave]: a part of phi that is the same on every row
} Transform;

static double phase_step(const Transform *transform, int wave)
{
    return 2 * M_PI * wave / transform->length;
}

static double seen_along_z(const Transform *transform, int wave)
{
    return seen_wavenumber(transform->state->deck->solver.order_z, phase_step(transform, wave)) /
           transform->state->grid.dz;
}

static void transform_slot(Transform *transform, const FieldArray *array, int slot)
{
    FieldArray own = field_slot(array, slot), whole = global_rows(&transform->state->grid, &own, own.rows);
    double *line = allocate((size_t)transform->length, sizeof *line);
    fftw_plan plan =
        fftw_plan_dft_r2c_1d(transform->length, line, transform->values, FFTW_ESTIMATE | FFTW_UNALIGNED);
    for (int row = 0; row < array->rows; row++) {
        for (int i = 0; i < whole.columns; i++)
            line[i] = field_row(&whole, 0, row)[i];
        fftw_execute_dft_r2c(plan, line, transform->values + (ptrdiff_t)row * transform->count);
    }
    fftw_destroy_plan(plan);
    free(line);
    field_free(&whole);
}

// The solver has a conductor beyond the wall, which screens mode 0. This is the potential that it needs for
// phi to fall as it does in open space. 1 + `raised` is the potential that it would give alone, at 1.
static double complex conductor_potential(const Grid *grid, double decay, const double *re, const double *im,
                                          const double *raised)
{
    int last = grid->nr - 1;
    if (!grid->r_layer || decay == 0 || decay * (grid->r[grid->rows - 1] - grid->r[last]) > 12)
        return 0;
    double ratio = bessel_k0_ratio(decay * grid->r[last], decay * grid->r[last + 1]);
    return (ratio * re[last] - re[last + 1] + I * (ratio * im[last] - im[last + 1])) /
           (1 + raised[last + 1] - ratio * (1 + raised[last]));
}

// Turns one wave of rho into that of phi. Returns the largest error in the box.
static double solve_wave(const Transform *transform, const Matrix *laplacian, int mode, int wave)
{
    const Grid *grid = &transform->state->grid;
    int rows = grid->rows;
    double decay = seen_along_z(transform, wave) * sqrt(fmax(0, transform->motion.axial));
    double complex *values = transform->values + wave;
    double *re = allocate(3 * (size_t)rows, sizeof *re), *im = re + rows, *raised = im + rows, error = 0;
    Matrix matrix = matrix_shifted(laplacian, -decay * decay);
    for (int k = 0; k < rows; k++) {
        re[k] = -creal(values[(ptrdiff_t)k * transform->count]);
        im[k] = -cimag(values[(ptrdiff_t)k * transform->count]);
        raised[k] = decay * decay;
    }
    matrix_solve(&matrix, re, 3);
    double complex share = transform->offset[wave] =
        mode == 0 ? conductor_potential(grid, decay, re, im, raised) : 0;
    for (int k = 0; k < rows; k++) {
        re[k] += creal(share) * raised[k];
        im[k] += cimag(share) * raised[k];
    }
    for (int k = 0; k < rows; k++) {
        double complex *value = &values[(ptrdiff_t)k * transform->count];
        double miss = cabs(matrix_row_times(&matrix, k, re) + I * matrix_row_times(&matrix, k, im) + *value -
                           share * decay * decay);
        error = k < grid->nr && !(miss <= error) ? miss : error;
        *value = re[k] + I * im[k];
    }
    matrix_free(&matrix);
    free(re);
    return error;
}

// Returns the sum of the waves' errors.
static double solve_slot(const Transform *transform, int mode)
{
    const State *state = transform->state;
    Matrix laplacian = planar_laplacian(&state->grid, state->deck->solver.order_r, mode, false);
    double error = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : error)
    for (int wave = 0; wave < transform->count; wave++)
        error += solve_wave(transform, &laplacian, mode, wave);
    matrix_free(&laplacian);
    return error / transform->count;
}

// phi; v phi on the staggered columns; and Ez there.
enum { POTENTIAL, VECTOR_POTENTIAL, AXIAL_FIELD, PART_COUNT };

static void transform_back(const Transform *transform, int part, const FieldArray *array, int slot)
{
    double *line = allocate((size_t)transform->length, sizeof *line);
    double complex *factor = allocate(2 * (size_t)transform->count, sizeof *factor),
                   *waves = factor + transform->count;
    for (int wave = 0; wave < transform->count; wave++) {
        double complex staggered = cexp(-I * phase_step(transform, wave) / 2);
        const double complex parts[] = {1, transform->motion.magnetic * staggered,
                                        -I * seen_along_z(transform, wave) * transform->motion.axial *
                                            staggered};
        factor[wave] = parts[part] / transform->length;
    }
    fftw_plan plan = fftw_plan_dft_c2r_1d(transform->length, waves, line, FFTW_ESTIMATE);
    for (int row = 0; row < array->rows; row++) {
        for (int wave = 0; wave < transform->count; wave++)
            waves[wave] = factor[wave] * (transform->values[(ptrdiff_t)row * transform->count + wave] +
                                          (part == AXIAL_FIELD ? transform->offset[wave] : 0));
        fftw_execute(plan);
        for (int i = 0; i < array->columns; i++)
            field_row(array, slot, row)[i] = (real)line[transform->state->grid.first_column + i];
    }
    fftw_destroy_plan(plan);
    free(line);
    free(factor);
}

// Sets `made` to `plain` plus the g that solves dg/dt = gain plain - rate g, in a pattern that moves at
// `speed`.
static void add_wall_history(const Grid *grid, double speed, double gain, double rate, FieldArray plain,
                             FieldArray made)
{
    FieldArray whole = global_rows(grid, &plain, 1);
    const real *values = field_row(&whole, 0, 0);
    double lapse = grid->dz / fmax(fabs(speed), 1e-6), kept = exp(-rate * lapse), g = 0, before = 0;
    for (int n = 0; n < (grid->periodic ? 2 : 1) * whole.columns; n++) {
        int i = speed > 0 ? whole.columns - 1 - n % whole.columns : n % whole.columns,
            own = i - grid->first_column;
        g = kept * g - expm1(-rate * lapse) / rate * gain * (before + values[i]) / 2;
        before = values[i];
        if (own >= 0 && own < made.columns)
            field_row(&made, 0, 0)[own] = (real)(before + g);
    }
    field_free(&whole);
}

// The wall is a medium, in which D and H are those of open space: see WallRates.
static void fill_wall(Simulation *sim, double speed, const EMFields *em)
{
    const Grid *grid = &sim->state->grid;
    for (int c = 0; c < FIELD_COUNT; c++)
        for (int n = 0; n < grid->slots * grid->r_layer; n++) {
            WallRates rates = sim->solver->maxwell.wall_rates[c][n % grid->r_layer];
            FieldArray field = field_one_row(&em->field[c], n / grid->r_layer, grid->nr + n % grid->r_layer);
            FieldArray memory = field_one_row(&em->wall[c], 0, n);
            field_copy(&memory, &field);
            if (c == E_R || c == E_T)
                add_wall_history(grid, speed, rates.feed - rates.damp, rates.damp, memory, field);
            else if (c == B_R || c == B_T)
                add_wall_history(grid, speed, rates.damp - rates.feed, rates.feed, field, memory);
        }
}

// Fills the parts, and returns the residual of the solve.
static double solve(const State *state, const FieldArray *density, double speed,
                    const FieldArray parts[PART_COUNT])
{
    const Grid *grid = &state->grid;
    Transform transform = {
        state, motion_at(grid, speed), (grid->periodic ? 1 : 2) * grid->all_columns, 0, NULL, NULL};
    transform.count = transform.length / 2 + 1;
    transform.values = allocate((size_t)grid->rows * transform.count, sizeof *transform.values);
    transform.offset = allocate((size_t)transform.count, sizeof *transform.offset);
    double error = 0, largest = 0;
    for (int slot = 0; slot < grid->slots; slot++) {
        transform_slot(&transform, density, slot);
        for (int k = 0; k < grid->rows; k++)
            largest = fmax(largest, cabs(transform.values[(ptrdiff_t)k * transform.count]));
        error += solve_slot(&transform, slot_mode(slot));
        for (int part = 0; part < PART_COUNT; part++)
            transform_back(&transform, part, &parts[part], slot);
    }
    free(transform.values);
    free(transform.offset);
    return error / largest;
}

void add_planar_fields(const Maxwell *maxwell, const FieldArray *phi, const FieldArray *a_z, EMFields *em)
{
    apply_along_r(maxwell->radial[GRADIENT], phi, -1, &em->field[E_R]);
    add_theta_derivative(&em->field[E_T], -1, maxwell->inverse_r[0], phi);
    apply_along_r(maxwell->radial[GRADIENT], a_z, -1, &em->field[B_T]);
    add_theta_derivative(&em->field[B_R], 1, maxwell->inverse_r[0], a_z);
}

// Adds `own` to the state's fields, and leaves it zero.
static void give_to_state(State *state, EMFields *own)
{
    EMFields em = em_fields_in(state->arrays);
    for (int c = 0; c < FIELD_COUNT; c++) {
        field_add(&em.field[c], 1, &own->field[c]);
        field_add(&em.wall[c], 1, &own->wall[c]);
        exchange_guard_cells(&em.field[c], state->grid.periodic);
        exchange_guard_cells(&em.wall[c], state->grid.periodic);
        field_zero(&own->field[c]);
        field_zero(&own->wall[c]);
    }
}

// Fades arrays to zero within the layer that the window moves towards, too smoothly to excite short waves.
static void fade_ahead(const State *state, bool staggered, const FieldArray *array)
{
    const double middle = 14, width = 3.5; // in cells
    const Grid *grid = &state->grid;
    for (int i = 0; i < grid->columns; i++) {
        double cell = grid->first_column + i + (staggered ? 0 : 0.5) - grid->z_layer;
        double depth = state->deck->grid.window > 0 ? cell - grid->nz : -cell;
        real kept = (real)(erfc((depth - middle) / width) / 2);
        for (int n = 0; n < array->slots * array->rows; n++)
            field_row(array, n / array->rows, n % array->rows)[i] *= kept;
    }
    exchange_guard_cells(array, false);
}

// The window brings in cells with no field, and flux that ended on them would stay behind as a false charge.
// So the field fades out ahead of the box, and its flux turns outward there, in a sheet that moves on at c.
// Returns the sheet's phi, in the place of the filtered density.
static void fade_field(Simulation *sim, EMFields *own, FieldArray *density, FieldArray *work)
{
    State *state = sim->state;
    Solver *solver = sim->solver;
    const Stencil *slope = &solver->axial.derivative[0];
    exchange_guard_cells(&own->field[E_Z], false);
    apply_along_z(slope, &own->field[E_Z], work);
    field_add(work, -1, density);
    fade_ahead(state, false, work);
    field_add(work, 1, density);
    for (int c = 0; c < FIELD_COUNT; c++) {
        fade_ahead(state, YEE_GRID[c].staggered_z, &own->field[c]);
        fade_ahead(state, YEE_GRID[c].staggered_z, &own->wall[c]);
    }
    apply_along_z(slope, &own->field[E_Z], density);
    field_add(density, -1, work);
    solve_along_r(solver->laplacian, density);
    exchange_guard_cells(density, false);
}

void add_self_field(Simulation *sim, FieldArray *density, double speed, const char *section)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    Solver *solver = sim->solver;
    const Maxwell *maxwell = &solver->maxwell;
    EMFields own = em_fields_create(grid, grid->slots);
    const FieldArray parts[PART_COUNT] = {*density, own.field[B_Z],
                                          own.field[E_Z]}; // Bz is 0, and lends its room
    filter_density(sim, density, &solver->spare);
    double residual = solve(state, &solver->spare, speed, parts);
    if (!(residual <= LARGEST_RESIDUAL))
        fail(STATUS_RUN_FAILED, "%s: the solve for the field of [%s] leaves a residual of %.3g, above %g",
             state->deck->name, section, residual, LARGEST_RESIDUAL);

    add_planar_fields(maxwell, &parts[POTENTIAL], &parts[VECTOR_POTENTIAL], &own);
    field_zero(&own.field[B_Z]);
    fill_wall(sim, motion_at(grid, speed).speed, &own);
    double window = state->deck->grid.window;
    if (window != 0) {
        FieldArray *phi = &solver->spare, *a_z = density;
        fade_field(sim, &own, phi, density);
        give_to_state(state, &own);
        apply_along_z(&solver->axial.stagger, phi, &own.field[B_Z]);
        field_zero(a_z);
        field_add(a_z, window > 0 ? 1 : -1, &own.field[B_Z]);
        field_zero(&own.field[B_Z]);
        add_planar_fields(maxwell, phi, a_z, &own);
        fill_wall(sim, motion_at(grid, copysign(1, window)).speed, &own);
    }
    give_to_state(state, &own);
    em_fields_free(&own);
}
