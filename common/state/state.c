#include "common/state/state.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/deck/parse.h"
#include "common/state/split.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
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
                    grid->tile_edge,
                    smaller(grid->tile_rows, groups_of(TILE_ROWS, grid_rows_per_step(grid)))};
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
    for (QuantityId id = 0; id < QUANTITY_COUNT; id++) {
        const Quantity quantity = quantity_on(grid, id);
        field_free(&state->arrays[id]);
        if (deck_has_quantity(state->deck, grid, id))
            state->arrays[id] = field_create_on(grid->device, quantity.mode_0_only ? 1 : grid->slots,
                                                grid->rows - quantity.first_row, grid->columns);
    }
}

static FieldArray *if_present(const FieldArray *array)
{
    return array->data ? (FieldArray *)array : NULL;
}

FieldArray *state_field(const State *state, QuantityId id)
{
    return if_present(&state->arrays[id]);
}

Quantity quantity_in(const Grid *grid, const FieldArray arrays[QUANTITY_COUNT], QuantityId id)
{
    Quantity quantity = quantity_on(grid, id);
    quantity.array = if_present(&arrays[id]);
    quantity.in_wall = id == Q_ER ? if_present(&arrays[Q_PML + E_R]) : NULL;
    return quantity;
}

Quantity state_quantity(const State *state, QuantityId id)
{
    return quantity_in(&state->grid, state->arrays, id);
}

bool state_holds(const State *state, QuantityId id)
{
    return state_field(state, id) &&
           (!quantity_on(&state->grid, id).mid_step || has_raw_current(&state->clock));
}

int state_quantities(const State *state, Quantity quantities[QUANTITY_COUNT])
{
    int count = 0;
    for (QuantityId id = 0; id < QUANTITY_COUNT; id++)
        if (state_holds(state, id))
            quantities[count++] = state_quantity(state, id);
    return count;
}

static State *create_on(const Device *device, Deck *deck, Clock clock)
{
    flush_subnormals();
    State *state = allocate(1, sizeof(State));
    *state =
        (State){.deck = deck, .clock = clock, .watch.energy_allowed = INFINITY, .grid = grid_create(deck)};
    state->grid.device = device;
    state->clock.dt = state->grid.dt;
    state->clock.beta = state->grid.beta;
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

State *state_create(Deck *deck, Clock clock)
{
    return create_on(NULL, deck, clock);
}

State *state_create_twin(const State *state, const Device *device)
{
    return create_on(device, state->deck, state->clock);
}

bool same_split(const State *a, const State *b)
{
    return memcmp(a->grid.edges, b->grid.edges, edges_bytes()) == 0;
}

void state_copy(State *to, State *from)
{
    if (!same_split(to, from))
        create_arrays(to, from->grid.edges);
    to->carrier_shift = from->carrier_shift;
    to->clock = from->clock;
    to->watch = from->watch;
    pieces_copy(&to->pieces, &from->pieces);
    for (const Accumulator *sum = from->accumulators; sum; sum = sum->next)
        memcpy(accumulator(&to->accumulators, sum->name, sum->count), sum->values,
               sum->count * sizeof(double));
    Quantity targets[QUANTITY_COUNT], sources[QUANTITY_COUNT];
    state_quantities(from, sources);
    for (int q = state_quantities(to, targets) - 1; q >= 0; q--)
        field_copy(targets[q].array, sources[q].array);
    for (int s = 0; s < from->deck->species_count; s++) {
        Species *own = &to->species[s];
        const Species *other = &from->species[s];
        tiles_copy(&own->tiles, &other->tiles, state_attributes(from, s));
        species_set_line_count(own, other->line_count);
        memcpy(own->lines, other->lines, other->line_count * sizeof(LatticeLine));
        own->first_id = other->first_id;
        own->lost_weight = other->lost_weight;
        own->held_speed = other->held_speed;
        own->substeps = other->substeps;
    }
}

void sampled_free(Sampled *sampled)
{
    for (int s = 0; s < MAX_SPECIES && sampled; s++)
        for (DensityKind kind = 0; kind < DENSITY_KINDS; kind++)
            field_free(&sampled->density[s][kind]);
    free(sampled);
}

void state_free(State *state)
{
    const Device *device = state->grid.device;
    for (QuantityId id = 0; id < QUANTITY_COUNT; id++)
        field_free(&state->arrays[id]);
    for (int s = 0; s < state->deck->species_count; s++) {
        tiles_free(&state->species[s].tiles);
        free(state->species[s].lines);
    }
    sampled_free(state->sampled);
    pieces_free(&state->pieces);
    for (int n = 0; n < state->history_count; n++)
        free(state->history[n]);
    free(state->history);
    accumulators_free(state->accumulators);
    grid_free(&state->grid);
    if (!device)
        deck_free(state->deck);
    free(state);
}

void state_change_deck(State *state, Deck *deck)
{
    deck_free(state->deck);
    state->deck = deck;
}

void state_exchange_guard_cells(State *state, int width)
{
    Quantity quantities[QUANTITY_COUNT];
    FieldArray array[QUANTITY_COUNT];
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
    if (deck->gamma > 1)
        set |= ATTRIBUTE_BIT(P_OLD_UX) | ATTRIBUTE_BIT(P_OLD_UY) | ATTRIBUTE_BIT(P_OLD_UZ);
    if (atomic_number(deck->species[species].particle))
        set |= ATTRIBUTE_BIT(P_CHARGE_STATE);
    return set;
}

AttributeSet state_attributes(const State *state, int species)
{
    return at_whole_step(&state->clock) ? state->species[species].tiles.lasting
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
           r_slack = reach * grid->gamma * grid->dt + 1e-3 * grid->dr + FLT_EPSILON * region.edge[across + 1];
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
    bool moved = !at_whole_step(&state->clock), in_place = tiles->first == state_first_tile(state);
#pragma omp parallel for schedule(dynamic, 8) reduction(&& : in_place)
    for (int t = 0; t < tiles->along * tiles->across; t++)
        in_place = in_place && positions_in_place(state, tiles, t, P_X, moved) &&
                   (!moved || positions_in_place(state, tiles, t, P_OLD_X, 0));
    return in_place;
}

bool state_place_particle(State *state, int species, Particle particle, double cell)
{
    const Grid *grid = &state->grid;
    const Region region = state_region(state);
    double r = hypot(particle_coordinate(&particle, P_X), particle_coordinate(&particle, P_Y));
    if (!(cell >= (double)region.begin && cell < (double)region.end && r < grid->tile_edge[grid->tile_rows]))
        return false;
    const Tiles *tiles = &state->species[species].tiles;
    int64_t tile = (int64_t)floor(cell / TILE_COLUMNS);
    int along = (int)(tile - tiles->first),
        across = smaller((int)(grid_row_at(grid, r) / TILE_ROWS), grid->tile_rows - 1);
    particle_set_coordinate(&particle, P_Z, cell - (double)(tile * TILE_COLUMNS));
    if (strips_hold(state_strips(state, comm_rank()), tiles, along))
        tile_append(tiles_at(tiles, along, across), &particle);
    return true;
}

int64_t whole_cells(double window_travel)
{
    return (int64_t)trunc(window_travel * (1 + 1e-12) + copysign(1e-6, window_travel));
}

int64_t state_shift(const State *state)
{
    return whole_cells(state->clock.window_travel);
}

int64_t state_first_cell(const State *state)
{
    return state_shift(state) - state->grid.z_layer + state->grid.first_column;
}

double state_column_z(const State *state, int column)
{
    return grid_z_origin(&state->grid, &state->clock) +
           ((double)(state_first_cell(state) + column) + 0.5) * state->grid.dz;
}

TiltedTime state_tilted_time(const State *state, int steps)
{
    const Grid *grid = &state->grid;
    const Clock *clock = &state->clock;
    double at_first = (clock->first_time + grid->beta * grid_z_origin(grid, clock)) / grid->dt;
    return (TiltedTime){at_first + (double)(clock->step - clock->first_step + steps),
                        grid->beta * grid->dz / grid->dt};
}

double state_particle_z(const State *state, int species, int along, double z_in_tile)
{
    int64_t edge = (state->species[species].tiles.first + along) * TILE_COLUMNS;
    return grid_z_origin(&state->grid, &state->clock) + ((double)edge + z_in_tile) * state->grid.dz;
}
