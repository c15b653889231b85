#include "common/handover/gauss.h"

#include "common/diagnostics/derived.h"
#include "common/handover/regrid.h"
#include "common/init/self_field.h"
#include "common/step/correct.h"
#include "common/step/species_view.h"

static void deposit_fast(Simulation *sim, int species, int sign, FieldArray *density)
{
    SpeciesView view = species_view(sim->state, species);
    const Tiles *all = view.tiles;
    Tiles fast = tiles_like(all);
    for (int t = 0; t < all->along * all->across; t++)
        for (size_t i = 0; i < all->tiles[t].count; i++)
            if ((real)sign * all->tiles[t].attribute[P_UZ][i] > BUNCH_UZ) {
                const Particle particle = tile_particle(&all->tiles[t], i);
                tile_append(&fast.tiles[t], &particle);
            }
    view.tiles = &fast;
    deposit_charge(sim, view, density);
    tiles_free(&fast);
}

FastCharge fast_charge(Simulation *sim)
{
    const Grid *grid = &sim->state->grid;
    FastCharge charge;
    for (Direction direction = FORWARD; direction <= BACKWARD; direction++) {
        FieldArray deposited = grid_field(grid, grid->slots);
        for (int s = 0; s < sim->state->deck->species_count; s++)
            deposit_fast(sim, s, direction_sign(direction), &deposited);
        charge.density[direction] = grid_field(grid, grid->slots);
        filter_density(sim, &deposited, &charge.density[direction]);
        field_free(&deposited);
    }
    return charge;
}

// Adds the field across z whose divergence is minus `excess`, which is used up. With a `speed` of +-1 it is
// that of a charge at the speed of light.
static void cancel_divergence(Simulation *sim, FieldArray *excess, int speed)
{
    const Grid *grid = &sim->state->grid;
    Solver *solver = sim->solver;
    EMFields own = em_fields_create(grid, grid->slots);
    FieldArray a_z = grid_field(grid, grid->slots);
    solve_along_r(solver->laplacian, excess);
    exchange_guard_cells(excess, grid->periodic);
    apply_along_z(&solver->axial.stagger, excess, &solver->spare);
    field_add(&a_z, (real)speed, &solver->spare);
    add_planar_fields(&solver->maxwell, excess, &a_z, &own);
    give_fields(sim->state, &own);
    field_free(&a_z);
}

static void match_bunches(const HandOver *plan, const FastCharge *before)
{
    const State *state = plan->to->state;
    FastCharge after = fast_charge(plan->to);
    for (Direction direction = FORWARD; direction <= BACKWARD; direction++) {
        FieldArray excess = grid_field(&state->grid, state->grid.slots);
        regrid(plan->from->state, &before->density[direction], Q_BACKGROUND, state, &excess);
        field_add(&excess, -1, &after.density[direction]);
        cancel_divergence(plan->to, &excess, direction_sign(direction));
        field_free(&excess);
        field_free(&after.density[direction]);
    }
}

// The law holds for the filtered density, so the filter is undone by iteration. The shortest waves, which no
// charge can account for, then leave the field. The absorbing wall holds no charge.
void restore_gauss(const HandOver *plan, const FastCharge *before)
{
    enum { ITERATIONS = 12 };
    const real damping = (real)0.6;
    Simulation *sim = plan->to;
    State *state = sim->state;
    const Grid *grid = &state->grid;
    match_bunches(plan, before);
    FieldArray divergence = grid_field(grid, grid->slots), excess = grid_field(grid, grid->slots),
               *background = state_field(state, Q_BACKGROUND);
    add_divergence_of_e(sim, &divergence);
    for (int n = 0; n < grid->slots * grid->r_layer; n++) {
        FieldArray row = field_one_row(&divergence, n / grid->r_layer, grid->nr + n % grid->r_layer);
        field_zero(&row);
    }
    field_zero(background);
    field_add(background, 1, &divergence);
    for (int n = 0; n <= ITERATIONS; n++) {
        field_add(background, -damping, &excess);
        filter_density(sim, background, &excess);
        field_add(&excess, -1, &divergence);
    }
    field_zero(&divergence);
    field_add(&divergence, -1, &excess);
    cancel_divergence(sim, &divergence, 0);
    for (int s = 0; s < state->deck->species_count; s++) {
        SpeciesView view = species_view(state, s);
        view.charge *= -1;
        deposit_charge(sim, view, background);
    }
    field_free(&divergence);
    field_free(&excess);
}
