#include "common/stages/particles.h"

#include <omp.h>
#include <stdlib.h>

#include "common/setup/solver.h"
#include "common/stages/gathered.h"
#include "kernels/particle_pass.h"

static int first_column(const State *state, const Tiles *tiles)
{
    return (int)(tiles->first * TILE_COLUMNS - state_shift(state)) + state->grid.z_layer;
}

Cloud species_cloud(const State *state, int species)
{
    const Tiles *tiles = &state->species[species].tiles;
    const SpeciesSettings *settings = &state->deck->species[species];
    return (Cloud){tiles, first_column(state, tiles), (real)settings->charge, (real)settings->mass, false};
}

static void add_tile_row(const State *state, Charges charges, double mass, int across, Pieces *pieces)
{
    const Tiles *tiles = charges.tiles;
    for (int along = 0; along < tiles->along; along++) {
        Tile tile = *tiles_at(tiles, along, across);
        for (int d = 0; d < 3 && charges.before_push; d++)
            tile.attribute[P_X + d] = tile.attribute[P_OLD_X + d];
        pieces_add(pieces, &tile, charges.begin ? charges.begin[along * tiles->across + across] : 0,
                   (Piece){.column = first_column(state, tiles) + along * TILE_COLUMNS,
                           .row = across * TILE_ROWS,
                           .charge = (real)charges.charge,
                           .mass = (real)mass});
    }
}

// Every particle, in the order in which deposits are summed. The caller frees the list.
static Pieces all_pieces(const State *state)
{
    Pieces pieces = {0};
    for (int across = 0; across < state->grid.tile_rows; across++)
        for (int s = 0; s < state->deck->species_count; s++) {
            const SpeciesSettings *settings = &state->deck->species[s];
            Charges all = {.tiles = &state->species[s].tiles, .charge = settings->charge};
            add_tile_row(state, all, settings->mass, across, &pieces);
        }
    return pieces;
}

static void start_currents(State *state, Target targets[TARGET_COUNT])
{
    for (int c = 0; c < RAW_CURRENT_COUNT; c++)
        targets[c] = (Target){&state->raw_current[c], c == J_R || c == J_T};
    targets[CHI_TARGET] = (Target){deck_envelope(state->deck) ? &state->susceptibility : NULL, false};
    for (int t = 0; t < TARGET_COUNT && state->deck->species_count; t++)
        if (targets[t].planes)
            planes_zero(targets[t].planes);
}

static void push_on_device(State *state)
{
    const Planes *fields = state->deck->species_count ? gathered_planes(state) : NULL;
    for (int s = 0; s < state->deck->species_count; s++) {
        Cloud cloud = species_cloud(state, s);
        state->grid.device->push(&state->solver->particles, fields, &cloud);
    }
}

void push_particles(State *state)
{
    if (state->grid.device)
        return push_on_device(state);
    for (int s = 0; s < state->deck->species_count; s++)
        tiles_set_attributes(&state->species[s].tiles, moved_attributes(state->deck));
    Pieces pieces = all_pieces(state);
    push_pieces(&state_solver(state)->particles, pieces.count ? gathered_planes(state) : NULL, &pieces);
    free(pieces.pieces);
}

void deposit_currents(State *state)
{
    Solver *solver = state_solver(state);
    Target targets[TARGET_COUNT];
    start_currents(state, targets);
    if (state->grid.device) {
        for (int s = 0; s < state->deck->species_count; s++) {
            Cloud cloud = species_cloud(state, s);
            state->grid.device->deposit(&solver->particles, DEPOSIT_CURRENT, &cloud, targets);
        }
        return;
    }
    Pieces pieces = all_pieces(state);
    deposit_pieces(&solver->particles, DEPOSIT_CURRENT, &pieces, &solver->patches, targets);
    free(pieces.pieces);
}

double push_and_deposit(State *state)
{
    Solver *solver = state_solver(state);
    double start = omp_get_wtime();
    Pieces pieces = all_pieces(state);
    const Planes *fields = pieces.count ? gathered_planes(state) : NULL;
    double seconds = omp_get_wtime() - start;
    Target targets[TARGET_COUNT];
    start_currents(state, targets);
    seconds += push_and_deposit_pieces(&solver->particles, fields, &pieces, &solver->patches, targets);
    free(pieces.pieces);
    return seconds;
}

void deposit_charge(State *state, Charges charges, Planes *density)
{
    Solver *solver = state_solver(state);
    Target targets[TARGET_COUNT] = {{density, false}};
    Cloud cloud = {charges.tiles, first_column(state, charges.tiles), (real)charges.charge, 1,
                   charges.before_push};
    ON_DEVICE(density, deposit, &solver->particles, DEPOSIT_CHARGE, &cloud, targets);
    Pieces pieces = {0};
    for (int across = 0; across < state->grid.tile_rows; across++)
        add_tile_row(state, charges, 1, across, &pieces);
    deposit_pieces(&solver->particles, DEPOSIT_CHARGE, &pieces, &solver->patches, targets);
    free(pieces.pieces);
}
