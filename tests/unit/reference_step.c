#define LANES 1
#include "tests/unit/reference_step.h"

#include <stdlib.h>

#include "common/state/differences.h"
#include "common/step/radial.h"
#include "kernels/deposit/footprint.h"
#include "kernels/push/ponderomotive.h"

typedef struct {
    State *state;
    const ParticleGrid *grid;
    const FieldArray *fields;
    const SpeciesSettings *species;
    Tile *tile;
    size_t index;
    int column; // of the tile's edge
} Visit;

static void each_particle(Simulation *sim, const FieldArray *fields, void (*act)(const Visit *))
{
    State *state = sim->state;
    for (int s = 0; s < state->deck->species_count; s++) {
        Tiles *tiles = &state->species[s].tiles;
        tiles_set_attributes(tiles, species_attributes(state->deck, s));
        for (int t = 0; t < tiles->along * tiles->across; t++) {
            int64_t edge = (tiles->first + t / tiles->across) * TILE_COLUMNS - state_shift(state);
            for (size_t n = 0; n < tiles->tiles[t].count; n++)
                act(&(Visit){state, &sim->solver->particles, fields, &state->deck->species[s],
                             &tiles->tiles[t], n, (int)edge + state->grid.z_layer});
        }
    }
}

static Vector get(const Visit *visit, Attribute first)
{
    real *const *attribute = visit->tile->attribute + first;
    return (Vector){attribute[0][visit->index], attribute[1][visit->index], attribute[2][visit->index]};
}

static void set(const Visit *visit, Attribute first, Vector value)
{
    real *const *attribute = visit->tile->attribute + first;
    attribute[0][visit->index] = value.x;
    attribute[1][visit->index] = value.y;
    attribute[2][visit->index] = value.z;
}

static real *node(const FieldArray *array, int slot, int row, int column)
{
    bool inside = column >= 0 && column < array->columns;
    return field_row(array, slot, row) + (inside ? column : wrapped(column, array->columns));
}

static real gather_one(const Visit *visit, const ParticleGrid *grid, int plane, int slot, real row, real z)
{
    real radial[4], axial[4], sum = 0;
    shape_weights(grid->shape, row - floor(row), radial);
    shape_weights(grid->shape, z - floor(z), axial);
    for (int n = 0; n < 16; n++) {
        int k = (int)floor(row) - 1 + n / 4, i = grid->refine_z * visit->column + (int)floor(z) - 1 + n % 4;
        real sign = k < 0 ? (real)axis_parity(slot_mode(slot), gathered_is_polar(plane)) : 1;
        sum += sign * radial[n / 4] * axial[n % 4] *
               *node(&visit->fields[plane], slot, folded_row(k, grid->refine_r * grid->nr), i);
    }
    return sum;
}

static void push_one(const Visit *visit)
{
    const ParticleGrid *grid = visit->grid;
    Vector position = get(visit, P_X), u = get(visit, P_UX), e, b;
    Ring ring = ring_at(grid, position.x, position.y);
    real row = refined(ring.row, grid->refine_r), z = refined(column_at(position.z), grid->refine_z);
    real values[2 * MAX_MODES * FIELD_COUNT] = {0}, inverse = 0;
    for (int value = 0; value < grid->slots * FIELD_COUNT; value++)
        values[value] = gather_one(visit, grid, value % FIELD_COUNT, value / FIELD_COUNT, row, z);
    sum_modes(grid->modes, values, ring.angle, &e, &b);
    real charge_over_mass = (real)(visit->species->charge / visit->species->mass);
    e = scaled(charge_over_mass * grid->dt / (real)(2 * grid->substeps), e);
    b = scaled(charge_over_mass * grid->dt / (real)(2 * grid->substeps), b);
    if (grid->envelope) {
        for (int p = 0; p < PHI_COUNT; p++)
            values[p] = gather_one(visit, grid, FIELD_COUNT + p, 0, row, z);
        Ponderomotive laser = ponderomotive_at(values, ring.angle, charge_over_mass);
        u = ponderomotive_kicks(grid, u, e, b, &laser);
        inverse = visit->tile->attribute[P_INVERSE_GAMMA][visit->index] =
            drift_inverse_gamma(grid, u, &laser);
    } else {
        u = kicks(grid, u, e, b);
        inverse = inverse_gamma(u, 1);
    }
    set(visit, P_UX, u);
    set(visit, P_OLD_X, position);
    set(visit, P_X, plus(position, drift(grid, u, inverse)));
}

void reference_push(Simulation *sim, const FieldArray *fields)
{
    each_particle(sim, fields, push_one);
}

static void deposit_segment(const Visit *visit, const ParticleGrid *grid, Vector start, Vector end,
                            int segment)
{
    const real far = 1e6;
    Path path;
    segment_path(grid, start, end, segment, &path);
    ShapeSupport z = support_of(path.column, -far, far), r = support_of(path.row, -far, far);
    real axial[SUPPORT][CHANNELS], radial[SUPPORT][CHANNELS], radial_start[SUPPORT], amount[PATH_POINTS];
    real angular[2 * MAX_MODES][CHANNELS], angular_start[2 * MAX_MODES][CHANNELS];
    real charge = (real)visit->species->charge * visit->tile->attribute[P_WEIGHT][visit->index];
    axial_factors(grid, SUPPORT, &path, z, axial);
    radial_factors(grid, SUPPORT, &path, r, charge, radial, radial_start, amount);
    slot_factors(amount, polar_velocity(&path), angular[0], angular_start[0]);
    Harmonic harmonic = first_harmonic(&path, amount);
    for (int slot = 1; slot < grid->slots; slot++) {
        slot_factors(harmonic.slot[1 - slot % 2], polar_velocity(&path), angular[slot], angular_start[slot]);
        if (slot % 2 == 0)
            harmonic = next_harmonic(&path, harmonic);
    }
    for (int slot = 0; slot < grid->slots; slot++)
        for (int c = 0; c < CHANNELS; c++)
            for (int k = 0; k < SUPPORT; k++) {
                int row = (int)r.first - 1 + k, image = folded_row(row, grid->nr);
                real ring = radial[k][c] * angular[slot][c] + radial_start[k] * angular_start[slot][c];
                ring *= grid->spread[image] * (row < 0 ? (real)axis_fold_sign(slot, c < J_Z) : 1);
                for (int i = 0, column = visit->column + (int)z.first - 1; i < SUPPORT; i++, column++) {
                    *node(state_field(visit->state, Q_RAW_JR + c), slot, image, column) += ring * axial[i][c];
                    if (c == J_Z)
                        *node(state_field(visit->state, Q_JZ_FLUX), slot, image, column) +=
                            flux_speed(grid, &path) * ring * axial[i][c];
                }
            }
}

static void deposit_one(const Visit *visit)
{
    const ParticleGrid *grid = visit->grid;
    Vector start = get(visit, P_OLD_X), end = get(visit, P_X);
    for (int n = 0; n < grid->segments; n++)
        deposit_segment(visit, grid, start, end, n);
}

void reference_deposit(Simulation *sim)
{
    State *state = sim->state;
    for (int c = 0; c < RAW_CURRENT_COUNT; c++)
        field_zero(state_field(state, Q_RAW_JR + c));
    field_zero(state_field(state, Q_JZ_FLUX));
    each_particle(sim, NULL, deposit_one);
}

// out += factor * one term of the curl of `in`, in one slot of component c. The box is periodic.
static void add_derivative(const State *state, const CurlTerm *term, int c, int slot, double factor,
                           const EMFields *in, EMFields *out)
{
    const Grid *grid = &state->grid;
    const FieldArray *of = &in->field[term->of];
    Midpoint weights = midpoint_weights(state->deck->solver.order_z);
    Matrix radial = radial_operator(grid, state->deck->solver.order_r, slot_mode(slot), term->radial);
    int up = !YEE_GRID[c].staggered_z;
    for (int k = 0; k < grid->rows; k++)
        for (int i = 0; i < grid->columns; i++) {
            double sum = 0;
            for (int j = 0; j < weights.pairs && term->by == BY_Z; j++)
                sum += weights.slope[j] / grid->dz *
                       (*node(of, slot, k, i + up + j) - *node(of, slot, k, i + up - 1 - j));
            for (int j = 0; j < grid->rows && term->by == BY_R; j++)
                sum += matrix_get(&radial, k, j) * *node(of, slot, j, i);
            if (term->by == BY_THETA)
                sum = slot_turn(slot) / (YEE_GRID[c].staggered_r ? grid->r_staggered : grid->r)[k] *
                      *node(of, slot_partner(slot), k, i);
            *node(&out->field[c], slot, k, i) += (real)(factor * term->sign * sum);
        }
    matrix_free(&radial);
}

// sum += the series of (time H)^n term, times skip! / (n + skip)!. `term` is used up.
static void add_exponential(const State *state, double time, int skip, EMFields term, EMFields *sum)
{
    enum { CONVERGED = 40 };
    for (int n = 1; n <= CONVERGED; n++) {
        EMFields next = em_fields_create(&state->grid, state->grid.slots);
        for (int c = 0; c < FIELD_COUNT; c++) {
            field_add(&sum->field[c], 1, &term.field[c]);
            for (int part = 0; part < 2 * state->grid.slots; part++)
                add_derivative(state, &YEE_GRID[c].terms[part % 2], c, part / 2, time / (n + skip), &term,
                               &next);
        }
        em_fields_free(&term);
        term = next;
    }
    em_fields_free(&term);
}

void reference_maxwell(State *state, const FieldArray *jz_slope)
{
    const Grid *grid = &state->grid;
    EMFields em = em_fields_in(state->arrays), before = em_fields_create(grid, grid->slots),
             source = em_fields_create(grid, grid->slots);
    for (int c = 0; c < FIELD_COUNT; c++) {
        field_add(&before.field[c], 1, &em.field[c]);
        field_zero(&em.field[c]);
        if (c < CURRENT_COUNT)
            field_add(&source.field[c], (real)-grid->dt, state_field(state, Q_JR + c));
    }
    add_exponential(state, grid->dt, 0, before, &em);
    if (state->deck->solver.current == CURRENT_MIDPOINT)
        return add_exponential(state, grid->dt / 2, 0, source, &em);
    if (state->deck->solver.current == CURRENT_SLOPED) {
        EMFields ramp = em_fields_create(grid, grid->slots);
        field_add(&source.field[E_Z], (real)(grid->dt * grid->dt / 2),
                  jz_slope); // J at the start of the step
        field_add(&ramp.field[E_Z], (real)(-grid->dt * grid->dt / 2), jz_slope);
        add_exponential(state, grid->dt, 2, ramp, &em);
    }
    add_exponential(state, grid->dt, 1, source, &em);
}
