#include "common/laboratory/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/deck/frame.h"
#include "common/diagnostics/bunch.h"
#include "kernels/base/memory.h"

// Sums are doubles alone, so that they can be a piece's values.
typedef struct {
    double count, weight, kinetic_energy;
} BeamSums;

typedef struct {
    double selection; // a hash of the select that the bunch was summed with
    Moments bunch;
    BeamSums beams[];
} Row;

// What one tile adds to a row.
typedef struct {
    int64_t lab_step;
    Moments bunch;
    ParticleTotals totals;
} RowPart;

static int64_t row_length(const Deck *deck)
{
    return (int64_t)((sizeof(Row) + (size_t)deck->beam_count * sizeof(BeamSums)) / sizeof(double));
}

static double selection_hash(const OutputSettings *output)
{
    const char *text = output->select.text;
    return text ? 1.0 + (uint32_t)hash_bytes(EMPTY_HASH, text, strlen(text)) : 0;
}

bool counts_in_rows(const Deck *deck, const OutputSettings *output, int species)
{
    return deck->species[species].beam || (output->select.text && species_is_chosen(deck, -1, species));
}

static void take_crossing(const Moves *moves, const Expression *select, const Box *box, Crossing crossing,
                          RowPart *part)
{
    const SpeciesSettings *species = &moves->frame->deck->species[moves->species];
    const Tile alone = tile_of_one(&crossing.particle, moves->tile->present & LASTING_SET);
    if (!box_holds(box, crossing.z, &alone, 0))
        return;
    totals_take(&part->totals, box, crossing.z, &alone, 0);
    if (!select)
        return;
    double variables[VARIABLE_COUNT] = {0};
    bool defined = true;
    set_particle_variables(variables, expression_uses(select, VAR_THETA), &alone, 0, crossing.z);
    if (expression_selects(select, variables, &defined)) {
        const SeenParticle seen = seen_particle(species->charge, species->mass, &alone, 0, crossing.z);
        moments_take(&part->bunch, &seen);
    }
}

void sum_rows(const Moves *moves, const Expression *select, MessageBuffer *sums)
{
    const Sieve *sieve = moves->sieve;
    const Lapse widest = tile_lapse(sieve, moves->edge);
    int64_t first = next_due(sieve->rows, widest.begin);
    if (!due_within(sieve->rows, widest.begin, widest.end))
        return;
    size_t count = (size_t)((fmin(widest.end, (double)sieve->rows.last) - (double)first) / SCALARS_EVERY) + 1;
    RowPart *parts = allocate(count, sizeof *parts);
    Box *boxes = allocate(count, sizeof *boxes);
    for (size_t n = 0; n < count; n++) {
        parts[n].lab_step = first + (int64_t)n * SCALARS_EVERY;
        boxes[n] = lab_box(moves->frame, parts[n].lab_step, 0);
    }
    for (size_t i = 0; i < moves->tile->count; i++) {
        const Lapse lapse = lapse_of(sieve, moves->tile, i, moves->edge);
        FOR_EACH_DUE (step, sieve->rows, lapse) {
            int64_t n = (step - first) / SCALARS_EVERY;
            take_crossing(moves, select, &boxes[n], crossing_of(moves, i, lapse, step), &parts[n]);
        }
    }
    for (size_t n = 0; n < count; n++)
        if (parts[n].totals.count > 0)
            memcpy(message_extend(sums, sizeof *parts), &parts[n], sizeof *parts);
    free(boxes);
    free(parts);
}

static bool is_row(const Deck *deck, const LabPiece *piece)
{
    return piece->label.kind == PIECE_OF_ROW && piece->label.count == row_length(deck);
}

void open_rows(State *frame, const OutputSettings *output)
{
    const Deck *deck = frame->deck;
    int64_t step = frame->clock.step;
    double selection = selection_hash(output);
    for (size_t n = 0; n < frame->pieces.count; n++) {
        const LabPiece *piece = &frame->pieces.list[n];
        if (is_row(deck, piece) && ((Row *)piece->values)->selection != selection)
            ((Row *)piece->values)->selection = -1; // it has changed on a resume
    }
    const Lapse opening = {(double)last_opened(deck, step), (double)last_opened(deck, step + 1)};
    FOR_EACH_DUE (lab_step, ((Cadence){SCALARS_EVERY, .last = deck->run.steps}), opening) {
        const PieceLabel label = {PIECE_OF_ROW, lab_step, step + 1, .count = row_length(deck)};
        ((Row *)pieces_add(&frame->pieces, label))->selection = selection;
    }
}

void add_row_sums_of(State *frame, int species, const MessageBuffer *sums)
{
    const Deck *deck = frame->deck;
    const RowPart *parts = sums->bytes;
    int64_t first = (last_closed(deck, frame->clock.step) + SCALARS_EVERY) / SCALARS_EVERY,
            end = last_opened(deck, frame->clock.step + 1) / SCALARS_EVERY + 1;
    Row **rows = (Row **)allocate((size_t)(end - first), sizeof(Row *));
    for (size_t n = 0; n < frame->pieces.count; n++) {
        const LabPiece *piece = &frame->pieces.list[n];
        int64_t number = piece->label.lab_step / SCALARS_EVERY;
        if (is_row(deck, piece) && number >= first && number < end)
            rows[number - first] = (Row *)piece->values;
    }
    const BeamSettings *beam = deck->species[species].beam;
    for (const RowPart *part = parts; part < parts + sums->size / sizeof *parts; part++) {
        int64_t number = part->lab_step / SCALARS_EVERY;
        Row *row = number >= first && number < end ? rows[number - first] : NULL;
        if (!row)
            continue;
        moments_add(&row->bunch, &part->bunch);
        if (!beam)
            continue;
        BeamSums *own = &row->beams[species - (deck->species_count - deck->beam_count)];
        own->count += (double)part->totals.count;
        own->weight += part->totals.weight;
        own->kinetic_energy += part->totals.kinetic_energy * deck->species[species].mass;
    }
    free((void *)rows);
}

int row_scalars(const State *frame, const OutputSettings *output, int64_t lab_step,
                Scalar scalars[MAX_SCALARS])
{
    const Deck *deck = frame->deck;
    const LabPiece *piece = frame->pieces.list, *end = piece + frame->pieces.count;
    while (piece < end && !(is_row(deck, piece) && piece->label.lab_step == lab_step))
        piece++;
    if (piece == end)
        return 0;
    const Row *row = (const Row *)piece->values;
    ParticleTotals beams[MAX_SPECIES];
    for (int b = 0; b < deck->beam_count; b++)
        beams[b] = (ParticleTotals){(size_t)fmin(fmax(row->beams[b].count, 0), 0x1p53), row->beams[b].weight,
                                    row->beams[b].kinetic_energy};
    const BunchFigures bunch = figures_of_moments(&row->bunch);
    bool has_bunch = output->select.text && row->selection == selection_hash(output);
    return scalars_of_particles(deck, lab_step, has_bunch ? &bunch : NULL, beams, scalars);
}
