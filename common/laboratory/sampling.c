#include "common/laboratory/sampling.h"

#include <math.h>
#include <stdlib.h>

#include "common/deck/frame.h"
#include "common/diagnostics/derived.h"
#include "common/laboratory/densities.h"
#include "common/laboratory/planes.h"
#include "common/laboratory/replay.h"
#include "common/laboratory/rows.h"
#include "common/step/carrier.h"
#include "kernels/base/memory.h"
#include "kernels/fields/frame_fields.h"

Cadence snapshot_cadence(const Deck *deck, const OutputSettings *output)
{
    return (Cadence){output->every, deck->run.steps, true, first_lab_step(deck)};
}

// The laboratory's steps whose snapshots take a plane from a step of the frame.
static Lapse open_at(const Deck *deck, int64_t step)
{
    return (Lapse){(double)last_closed(deck, step - 1), (double)last_opened(deck, step)};
}

static Sieve sieve_of(const State *frame, const OutputSettings *output, int species)
{
    const Deck *deck = frame->deck;
    Sieve sieve = {state_tilted_time(frame, 0),
                   state_tilted_time(frame, 1),
                   snapshot_cadence(deck, output),
                   .rows = {counts_in_rows(deck, output, species) ? SCALARS_EVERY : 0, deck->run.steps,
                            .first = first_lab_step(deck)},
                   .orbits = {output->tracked.count > 0 ? output->track_every : 0, deck->run.steps,
                              .first = first_lab_step(deck)},
                   .tracked = output->tracked.ids,
                   .tracked_count = output->tracked.count};
    sieve.reach = deck->species[species].beam ? 0 : DENSITY_REACH * sieve.before.per_cell;
    return sieve;
}

// Appends the records of those that cross a step of the cadence within the laboratory's region.
static void record_crossings(const Moves *moves, Cadence cadence, bool only_tracked, MessageBuffer *records)
{
    for (size_t i = 0; i < moves->tile->count; i++) {
        const Lapse lapse = lapse_of(moves->sieve, moves->tile, i, moves->edge);
        if (!due_within(cadence, lapse.begin, lapse.end) ||
            (only_tracked && !is_tracked(moves->sieve, moves->tile->id[i])))
            continue;
        FOR_EACH_DUE (step, cadence, lapse) {
            Crossing crossing = crossing_of(moves, i, lapse, step);
            const Box region = lab_box(moves->frame, step, SNAPSHOT_MARGIN);
            const Tile alone = tile_of_one(&crossing.particle, COMMON_SET);
            if (box_holds(&region, crossing.z, &alone, 0))
                append_record(records, moves->frame->deck, moves->species, &crossing);
        }
    }
}

typedef enum { FOR_SNAPSHOTS, FOR_ORBITS, FOR_ROWS, PURPOSES } Purpose;

static void append_bytes(MessageBuffer *to, MessageBuffer *more)
{
    if (more->size > 0)
        memcpy(message_extend(to, more->size), more->bytes, more->size);
    free(more->bytes);
}

// The root gets what all tiles have given, in their order.
static MessageBuffer collect(MessageBuffer (*of_tiles)[PURPOSES], int count, Purpose purpose)
{
    MessageBuffer all = {0};
    for (int t = 0; t < count; t++)
        append_bytes(&all, &of_tiles[t][purpose]);
    for (int rank = 1; rank < comm_size(); rank++) {
        MessageBuffer more = {0};
        comm_fetch_message(rank, comm_is_root() ? &more : &all);
        append_bytes(&all, &more);
    }
    return all;
}

// The laboratory's step under which a record is kept.
static int64_t filed_under(PieceKind kind, const double *record)
{
    int64_t lab_step = (int64_t)*record;
    return kind == PIECE_OF_ORBITS ? orbit_group(lab_step) : lab_step;
}

// Makes a piece for each of the steps that the records are filed under.
static void file_records(State *frame, PieceKind kind, int species, const MessageBuffer *records)
{
    const double *begin = records->bytes, *end = begin + records->size / sizeof(double);
    size_t length = record_length(frame->deck, species);
    for (int64_t done = -1; begin < end;) {
        PieceLabel label = {kind, INT64_MAX, frame->clock.step + 1, .species = species};
        for (const double *record = begin; record < end; record += length) {
            int64_t under = filed_under(kind, record);
            if (under > done && under < label.lab_step)
                label = (PieceLabel){kind, under, label.step, .species = species};
            label.count += under == label.lab_step ? (int64_t)length : 0;
        }
        if (label.count == 0)
            return;
        double *next = pieces_add(&frame->pieces, label);
        for (const double *record = begin; record < end; record += length)
            if (filed_under(kind, record) == label.lab_step)
                next = mempcpy(next, record, length * sizeof *record);
        done = label.lab_step;
    }
}

static void take_moves(const State *frame, const Expression *select, int species, const Sieve *sieve,
                       const Tiles *kept, MessageBuffer (*of_tiles)[PURPOSES])
{
#pragma omp parallel for schedule(dynamic)
    for (int t = 0; t < kept->along * kept->across; t++) {
        const Moves moves = {frame, sieve, &kept->tiles[t], species,
                             (kept->first + t / kept->across) * TILE_COLUMNS};
        if (moves.tile->count == 0)
            continue;
        record_crossings(&moves, sieve->snapshots, false, &of_tiles[t][FOR_SNAPSHOTS]);
        if (sieve->tracked_count > 0)
            record_crossings(&moves, sieve->orbits, true, &of_tiles[t][FOR_ORBITS]);
        sum_rows(&moves, select, &of_tiles[t][FOR_ROWS]);
    }
}

static void take_crossings(Simulation *sim, const OutputSettings *output, int species, const Sieve *sieve,
                           const Tiles *kept)
{
    State *frame = sim->state;
    const Deck *deck = frame->deck;
    int count = kept->along * kept->across;
    MessageBuffer(*of_tiles)[PURPOSES] = allocate((size_t)count, sizeof *of_tiles);
    Expression *select = output->select.text && species_is_chosen(deck, -1, species)
                             ? expression_compile(&deck->constants, &output->select, PARTICLE_VARIABLES)
                             : NULL;
    if (frame->species[species].substeps > 0 && tiles_particle_count(kept) > 0) {
        Replay replay = replay_create(sim, species, kept);
        for (int n = 0; n < replay.count; n++) {
            const Sieve of_substep = replay_substep(&replay, *sieve, n);
            take_moves(frame, select, species, &of_substep, &replay.moves, of_tiles);
        }
        replay_free(&replay);
    } else {
        take_moves(frame, select, species, sieve, kept, of_tiles);
    }
    expression_free(select);
    for (Purpose purpose = 0; purpose < PURPOSES; purpose++) {
        MessageBuffer all = collect(of_tiles, count, purpose);
        if (comm_is_root() && all.size > 0 && purpose == FOR_ROWS)
            add_row_sums_of(frame, species, &all);
        else if (comm_is_root() && all.size > 0)
            file_records(frame, purpose == FOR_ORBITS ? PIECE_OF_ORBITS : PIECE_OF_PARTICLES, species, &all);
        free(all.bytes);
    }
    free(of_tiles);
}

// A group begins with an empty piece, so that a run which goes on can tell if it has been lost.
static void open_orbit_groups(State *frame)
{
    const Deck *deck = frame->deck;
    int64_t step = frame->clock.step + 1;
    int64_t first = first_lab_step(deck), before = last_opened(deck, step - 1),
            after = last_opened(deck, step);
    if (before < first && after >= first) // a hand-over starts within a group
        before -= first % ORBIT_GROUP;
    const Lapse opening = {(double)before, (double)after};
    FOR_EACH_DUE (group, ((Cadence){ORBIT_GROUP, .last = deck->run.steps}), opening)
        pieces_add(&frame->pieces, (PieceLabel){PIECE_OF_ORBITS, group, .step = step});
}

// There the place is as old as the momentum.
static void put_in_mid_move(Tiles *tiles)
{
#pragma omp parallel for schedule(dynamic, 4)
    for (int t = 0; t < tiles->along * tiles->across; t++)
        for (int d = 0; d < 3; d++) {
            real *const *at = tiles->tiles[t].attribute;
            for (size_t i = 0; i < tiles->tiles[t].count; i++)
                at[P_X + d][i] = (at[P_X + d][i] + at[P_OLD_X + d][i]) / 2;
        }
}

void sample_crossings(Simulation *sim, const OutputSettings *output)
{
    State *frame = sim->state;
    const Deck *deck = frame->deck;
    int64_t step = frame->clock.step + 1;
    const Cadence snapshots = snapshot_cadence(deck, output);
    const Lapse open = open_at(deck, step);
    Sampled *sampled =
        due_within(snapshots, open.begin, open.end) ? sampled_create(deck, &frame->grid) : NULL;
    if (comm_is_root())
        open_rows(frame, output);
    if (comm_is_root() && output->tracked.count > 0)
        open_orbit_groups(frame);
    for (int s = 0; s < deck->species_count; s++) {
        const Sieve sieve = sieve_of(frame, output, s);
        Tiles kept = tiles_sift(&frame->species[s].tiles, &sieve, species_attributes(deck, s));
        take_crossings(sim, output, s, &sieve, &kept);
        if (sampled && !deck->species[s].beam) {
            put_in_mid_move(&kept);
            deposit_lab_densities(sim, s, &kept, sampled);
        }
        tiles_free(&kept);
    }
    if (!sampled)
        return;
    const Layers layers = density_layers(deck, sampled);
    FOR_EACH_DUE (lab_step, snapshots, open)
        cut_plane(frame, &layers, snapshot_plane(deck, lab_step, (double)step - 0.5),
                  (PieceLabel){PIECE_OF_DENSITIES, lab_step, .step = step});
    sampled_free(sampled);
}

// The plane is then at the back of the region, where the frame drops what the laboratory would.
int64_t step_of_figures(const Deck *deck, int64_t lab_step)
{
    int narrower = SNAPSHOT_MARGIN - end_layer(deck) / 2; // the frame's region, in cells
    return snapshot_span(deck, lab_step).closes - SNAPSHOT_PLANES / 2 - 2 -
           (int64_t)ceil(narrower * frame_beta(deck) / deck->solver.cfl);
}

static void take_figures(Simulation *sim, int64_t lab_step)
{
    State *frame = sim->state;
    const Deck *deck = frame->deck;
    double figures[FIGURES_OF_SPECIES + MAX_SPECIES], residual = gauss_residual(sim);
    figures[FIGURE_OF_GAUSS] = isfinite(residual) ? residual : -1;
    for (int s = 0; s < deck->species_count; s++) {
        Box dropped = state_box(frame);
        dropped.z_min -= frame->grid.z_layer * dropped.dz;
        dropped.length = deck->species[s].beam
                             ? INFINITY
                             : lab_box(frame, lab_step, SNAPSHOT_MARGIN).z_min - dropped.z_min;
        figures[FIGURES_OF_SPECIES + s] =
            frame->species[s].lost_weight + particle_totals_in(frame, s, dropped).weight;
    }
    const PieceLabel label = {PIECE_OF_FIGURES, lab_step, frame->clock.step,
                              .count = FIGURES_OF_SPECIES + deck->species_count};
    if (comm_is_root())
        memcpy(pieces_add(&frame->pieces, label), figures, (size_t)label.count * sizeof *figures);
}

void sample_planes(Simulation *sim, const OutputSettings *output)
{
    State *frame = sim->state;
    const Deck *deck = frame->deck;
    int64_t step = frame->clock.step;
    const Cadence snapshots = snapshot_cadence(deck, output);
    const Lapse open = open_at(deck, step);
    if (!due_within(snapshots, open.begin, open.end))
        return;
    const EMFields stored = em_fields_in(frame->arrays),
                   em = laboratory_fields(&sim->solver->maxwell, &stored);
    FOR_EACH_DUE (lab_step, snapshots, open) {
        const Layers layers = field_layers(frame, &em, output->j || lab_step == deck->run.steps);
        cut_plane(frame, &layers, snapshot_plane(deck, lab_step, (double)step),
                  (PieceLabel){PIECE_OF_FIELDS, lab_step, step,
                               .species = llround(frame->carrier_shift / carrier_notch(&frame->grid))});
        if (step == step_of_figures(deck, lab_step))
            take_figures(sim, lab_step);
    }
}
