#include "common/state/state.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/deck/parse.h"
#include "common/state/quantities.h"
#include "common/state/split.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/device.h"
#include "kernels/fields/guard_exchange.h"

// The furthest that the window and a particle move apart in a step, in cells.
enum { TILE_SLACK = 3 };

static int64_t tile_of_cell(int64_t cell)
{
    return (cell - wrapped(cell, TILE_COLUMNS)) / TILE_COLUMNS;
}

Region state_region(const State *state)
{
    const Grid *grid = &state->grid;
    int64_t shift = state_shift(state);
    return (Region){shift - grid->z_layer / 2, shift + grid->nz + grid->z_layer / 2, grid->periodic,
                    grid->tile_edge};
}

int64_t state_first_tile(const State *state)
{
    return state->grid.periodic ? 0 : tile_of_cell(state_region(state).begin - TILE_SLACK);
}

static int tiles_along(const Grid *grid)
{
    return grid->periodic ? groups_of(TILE_COLUMNS, grid->nz)
                          : groups_of(TILE_COLUMNS, grid->nz + grid->z_layer + 2 * TILE_SLACK) + 1;
}

static int64_t first_strip_of(const State *state, int rank)
{
    const Grid *grid = &state->grid;
    if (rank == 0 || rank == comm_size())
        return state_first_tile(state) + (rank ? tiles_along(grid) : 0);
    return tile_of_cell(state_shift(state) - grid->z_layer + grid->edges[rank] + TILE_COLUMNS / 2 - 1);
}

Strips state_strips(const State *state, int rank)
{
    return (Strips){first_strip_of(state, rank), first_strip_of(state, rank + 1)};
}

static void create_arrays(State *state, const int *edges)
{
    Grid *grid = &state->grid;
    grid_take_share(grid, edges);
    Quantity quantities[MAX_QUANTITIES];
    for (int q = list_quantities(state, true, quantities) - 1; q >= 0; q--) {
        field_free(quantities[q].array);
        *quantities[q].array = field_create_on(grid->device, quantities[q].mode_0_only ? 1 : grid->slots,
                                               grid->rows - quantities[q].first_row, grid->columns);
    }
}

static State *create_on(const Device *device, Deck *deck, int64_t step, Stage last_stage,
                        double window_travel)
{
    flush_subnormals();
    State *state = allocate(1, sizeof(State));
    *state = (State){.deck = deck,
                     .step = step,
                     .last_stage = last_stage,
                     .window_travel = window_travel,
                     .watch.energy_allowed = INFINITY,
                     .grid = grid_create(deck)};
    state->grid.device = device;
    const Grid *grid = &state->grid;
    require_ranks_fit(deck, grid);
    int *edges = split_by_cost(grid, NULL);
    create_arrays(state, edges);
    free(edges);
    for (int s = 0; s < deck->species_count; s++) {
        state->species[s].tiles = tiles_create(state_first_tile(state), tiles_along(grid), grid->tile_rows,
                                               species_attributes(deck, s) & LASTING_SET);
        state->species[s].tiles.device = device;
        species_set_line_count(&state->species[s], 1);
    }
    return state;
}

State *state_create(Deck *deck, int64_t step, Stage last_stage, double window_travel)
{
    return create_on(NULL, deck, step, last_stage, window_travel);
}

State *state_create_twin(const State *state, const Device *device)
{
    return create_on(device, state->deck, state->step, state->last_stage, state->window_travel);
}

void state_copy(State *to, State *from)
{
    if (memcmp(to->grid.edges, from->grid.edges, edges_bytes()) != 0) {
        state_drop_solver(to);
        create_arrays(to, from->grid.edges);
    }
    if (to->carrier_shift != from->carrier_shift)
        state_drop_solver(to);
    to->carrier_shift = from->carrier_shift;
    to->step = from->step;
    to->last_stage = from->last_stage;
    to->window_travel = from->window_travel;
    to->watch = from->watch;
    Quantity targets[MAX_QUANTITIES], sources[MAX_QUANTITIES];
    state_quantities(from, sources);
    for (int q = state_quantities(to, targets) - 1; q >= 0; q--)
        field_copy(targets[q].array, sources[q].array);
    for (int s = 0; s < from->deck->species_count; s++) {
        Species *own = &to->species[s];
        const Species *other = &from->species[s];
        tiles_copy(&own->tiles, &other->tiles, state_attributes(from, s));
        species_set_line_count(own, other->line_count);
        memcpy(own->lines, other->lines, other->line_count * sizeof(LatticeLine));
        own->lost_weight = other->lost_weight;
    }
}

void state_drop_solver(State *state)
{
    if (!state->solver)
        return;
    if (state->grid.device)
        state->grid.device->forget();
    state->free_solver(state->solver);
    state->solver = NULL;
}

void state_free(State *state)
{
    const Device *device = state->grid.device;
    state_drop_solver(state);
    Quantity quantities[MAX_QUANTITIES];
    for (int q = list_quantities(state, true, quantities) - 1; q >= 0; q--)
        field_free(quantities[q].array);
    for (int s = 0; s < state->deck->species_count; s++) {
        tiles_free(&state->species[s].tiles);
        free(state->species[s].lines);
    }
    for (int n = 0; n < state->history_count; n++)
        free(state->history[n]);
    free(state->history);
    grid_free(&state->grid);
    if (!device)
        deck_free(state->deck);
    free(state);
}

void state_change_deck(State *state, Deck *deck)
{
    state_drop_solver(state);
    deck_free(state->deck);
    state->deck = deck;
}

void state_exchange_guard_cells(State *state, int width)
{
    Quantity quantities[MAX_QUANTITIES];
    FieldArray array[MAX_QUANTITIES];
    int count = state_quantities(state, quantities);
    for (int q = 0; q < count; q++)
        array[q] = *quantities[q].array;
    exchange_inner_guards(array, count, width, state->grid.periodic);
}

size_t lattice_lines(const Grid *grid, const SpeciesSettings *settings)
{
    return (size_t)grid->nr * settings->ppc_r * settings->ppc_theta;
}

void species_set_line_count(Species *species, size_t count)
{
    const LatticeLine first = species->line_count ? species->lines[0] : (LatticeLine){0};
    species->lines = reallocate(species->lines, count, sizeof(LatticeLine));
    for (size_t n = species->line_count; n < count; n++)
        species->lines[n] = first;
    species->line_count = count;
}

size_t global_particle_count(const State *state)
{
    uint64_t count = 0;
    for (int s = 0; s < state->deck->species_count; s++)
        count += tiles_particle_count(&state->species[s].tiles);
    comm_sum(&count, 1);
    return count;
}

AttributeSet species_attributes(const Deck *deck, int species)
{
    AttributeSet set = COMMON_SET | ATTRIBUTE_BIT(P_OLD_X) | ATTRIBUTE_BIT(P_OLD_Y) | ATTRIBUTE_BIT(P_OLD_Z);
    if (deck_envelope(deck))
        set |= ATTRIBUTE_BIT(P_INVERSE_GAMMA);
    if (atomic_number(deck->species[species].particle))
        set |= ATTRIBUTE_BIT(P_CHARGE_STATE);
    return set;
}

AttributeSet state_attributes(const State *state, int species)
{
    return state->last_stage == STAGE_FIELDS ? state->species[species].tiles.lasting
                                             : species_attributes(state->deck, species);
}

// `reach` is how far they may be outside the tile and the region, in steps of light.
static bool positions_in_place(const State *state, const Tiles *tiles, int index, Attribute x, double reach)
{
    const Grid *grid = &state->grid;
    const Tile *tile = &tiles->tiles[index];
    Region region = state_region(state);
    int across = index % tiles->across;
    int64_t edge = (tiles->first + index / tiles->across) * TILE_COLUMNS;
    double z_slack = reach + 1e-3,
           r_slack = reach * grid->dt + 1e-3 * grid->dr + FLT_EPSILON * region.edge[across + 1];
    double z_low = fmax(0, (double)(region.begin - edge)),
           z_high = fmin(TILE_COLUMNS, (double)(region.end - edge));
    for (size_t n = 0; n < tile->count; n++) {
        double along = tile->attribute[x + 2][n], r = hypot(tile->attribute[x][n], tile->attribute[x + 1][n]);
        if (!(along >= z_low - z_slack && along <= z_high + z_slack && r >= region.edge[across] - r_slack &&
              r <= region.edge[across + 1] + r_slack))
            return false;
    }
    return true;
}

bool state_particles_in_place(const State *state, int species)
{
    const Tiles *tiles = &state->species[species].tiles;
    bool moved = state->last_stage != STAGE_FIELDS, in_place = tiles->first == state_first_tile(state);
#pragma omp parallel for schedule(dynamic, 8) reduction(&& : in_place)
    for (int t = 0; t < tiles->along * tiles->across; t++)
        in_place = in_place && positions_in_place(state, tiles, t, P_X, moved) &&
                   (!moved || positions_in_place(state, tiles, t, P_OLD_X, 0));
    return in_place;
}

int64_t state_shift(const State *state)
{
    return (int64_t)trunc(state->window_travel * (1 + 1e-12) + copysign(1e-6, state->window_travel));
}

int64_t state_first_cell(const State *state)
{
    return state_shift(state) - state->grid.z_layer + state->grid.first_column;
}

double state_time(const State *state)
{
    return (double)state->step * state->grid.dt;
}

double state_column_z(const State *state, int column)
{
    return state->grid.z_origin + ((double)(state_first_cell(state) + column) + 0.5) * state->grid.dz;
}

double state_particle_z(const State *state, int species, int along, double z_in_tile)
{
    int64_t edge = (state->species[species].tiles.first + along) * TILE_COLUMNS;
    return state->grid.z_origin + ((double)edge + z_in_tile) * state->grid.dz;
}

const char *stage_name(Stage stage)
{
    static const char *const NAMES[STAGE_COUNT] = {"push", "deposit", "correct", "envelope", "fields"};
    return NAMES[stage];
}

Stage state_next_stage(const State *state)
{
    return (state->last_stage + 1) % STAGE_COUNT;
}
