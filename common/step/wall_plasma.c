#include "common/step/wall_plasma.h"

#include <math.h>
#include <stdlib.h>

#include "common/state/split.h"
#include "common/step/absorbers.h"
#include "common/step/injector.h"
#include "common/step/species_view.h"
#include "kernels/base/memory.h"
#include "kernels/fields/frame_fields.h"

// In plasma frequencies, at the wall's inner edge and over its depth. Without collisions the fluid's own
// oscillations can grow. Light is much faster, and hardly feels them.
static const double FIRST_COLLISIONS = 0.15, ADDED_COLLISIONS = 0.5;

struct WallPlasma {
    WallPlasmaRow *rows;
    bool drifts;
    FieldArray chi; // one row
    // The same on the host, for the columns from `first_cell` on, once it is `known`.
    real *values;
    int64_t first_cell;
    bool known;
};

static WallPlasmaRow *fluid_rows(const Grid *grid)
{
    WallPlasmaRow *rows = allocate(grid->r_layer + 1, sizeof *rows);
    Absorption *absorption = wall_absorption(grid, wall_strength(grid), false);
    for (int depth = 0; depth <= grid->r_layer; depth++) {
        int k = grid->nr - 1 + depth;
        double per_radius = 2 * M_PI * grid->dz / grid->volume[k];
        rows[depth] = (WallPlasmaRow){depth ? absorption[depth - 1].sigma : 0, (real)(1 / grid->r[k]),
                                      (real)(per_radius * grid->r_staggered[k - 1]),
                                      (real)(per_radius * grid->r_staggered[k]),
                                      (real)(FIRST_COLLISIONS + ADDED_COLLISIONS * depth / grid->r_layer)};
    }
    free(absorption);
    return rows;
}

WallPlasma *wall_plasma_create(const State *state, const Solver *solver)
{
    const Grid *grid = &state->grid;
    bool reaches = false, drifts = false;
    for (int s = 0; s < state->deck->species_count; s++)
        if (injector_reaches_wall(solver->injectors[s])) {
            reaches = true;
            drifts |= injector_drifts(solver->injectors[s]);
        }
    if (!reaches || !grid->r_layer || !state->deck->laser_count)
        return NULL;
    WallPlasma *plasma = allocate(1, sizeof *plasma);
    *plasma = (WallPlasma){fluid_rows(grid), drifts, field_create_on(grid->device, 1, 1, grid->columns),
                           .values = allocate(grid->columns, sizeof(real))};
    return plasma;
}

void wall_plasma_free(WallPlasma *plasma)
{
    if (!plasma)
        return;
    free(plasma->rows);
    field_free(&plasma->chi);
    free(plasma->values);
    free(plasma);
}

static real susceptibility_in(Simulation *sim, int64_t cell)
{
    double chi = 0;
    for (int s = 0; s < sim->state->deck->species_count; s++)
        if (injector_reaches_wall(sim->solver->injectors[s]))
            chi += outermost_susceptibility(sim->solver->injectors[s], sim->state, cell);
    return (real)chi;
}

// Plasma at rest needs its formulas only in the cells that are new to the window.
static const FieldArray *present_susceptibility(Simulation *sim, WallPlasma *plasma)
{
    State *state = sim->state;
    int columns = state->grid.columns;
    int64_t first = state_first_cell(state), moved = first - plasma->first_cell;
    bool keeps = plasma->known && !plasma->drifts;
    if (keeps && moved == 0 && state->grid.beta == 0)
        return &plasma->chi;
    const Region region = state_region(state);
    const TiltedTime time = time_since_start(state);
    real *values = allocate(columns, sizeof *values), *cut = allocate(columns, sizeof *cut);
    for (int i = 0; i < columns; i++) {
        bool kept = keeps && i + moved >= 0 && i + moved < columns;
        values[i] = kept ? plasma->values[i + moved] : susceptibility_in(sim, first + i);
        bool held = tilted_time_at(time, first + i, 0.5) < 0; // as particles are: see Hold
        cut[i] = first + i >= region.begin && first + i < region.end && !held ? values[i] : 0;
    }
    field_unpack(&plasma->chi, 0, columns, cut);
    free(cut);
    free(plasma->values);
    plasma->values = values;
    plasma->first_cell = first;
    plasma->known = true;
    return &plasma->chi;
}

void continue_susceptibility(Simulation *sim, FieldArray *chi)
{
    WallPlasma *plasma = sim->solver->wall_plasma;
    if (!plasma)
        return;
    const FieldArray *outermost = present_susceptibility(sim, plasma);
    for (int k = sim->state->grid.nr; k < sim->state->grid.rows; k++) {
        FieldArray row = field_one_row(chi, 0, k);
        field_copy(&row, outermost);
    }
}

void deposit_wall_plasma(Simulation *sim)
{
    State *state = sim->state;
    WallPlasma *plasma = sim->solver->wall_plasma;
    if (!plasma || !state_field(state, Q_WALL_PLASMA))
        return;
    const EMFields stored = em_fields_in(state->arrays),
                   em = laboratory_fields(&sim->solver->maxwell, &stored);
    WallPlasmaStep step = {.chi = *present_susceptibility(sim, plasma),
                           .er = em.field[E_R],
                           .raw_rho_xy = state->arrays[Q_RHO_XY],
                           .rows = plasma->rows,
                           .response = sim->solver->axial.response,
                           .dt = (real)state->grid.dt};
    memcpy(step.fluid, state_field(state, Q_WALL_PLASMA), sizeof step.fluid);
    memcpy(step.memory, em.wall, sizeof step.memory);
    memcpy(step.raw, state_field(state, Q_RAW_JR), sizeof step.raw);
    wall_plasma_step(&step);
    for (int c = 0; c < WALL_PLASMA_COUNT; c++)
        exchange_guard_cells(state_field(state, Q_WALL_PLASMA + c), state->grid.periodic);
}

void settle_wall_plasma(GraphArguments *given)
{
    const WallPlasma *plasma = given->solver->wall_plasma;
    FieldArray *fluid = &given->arrays[Q_WALL_PLASMA];
    if (!plasma || !fluid->data)
        return;
    const Grid *grid = given->grid;
    for (int slot = 0; slot < grid->slots; slot++) {
        FieldArray last_row = field_one_row(&given->arrays[Q_BACKGROUND], slot, grid->nr - 1),
                   flux = field_one_row(fluid, slot, 0);
        field_add(&last_row, -(real)grid->dt * plasma->rows[0].outer, &flux);
    }
    for (int c = 0; c < WALL_PLASMA_COUNT; c++)
        damp_layers(grid, &fluid[c], given->solver->end_damping[c >= J_Z]);
}
