#include "common/laboratory/snapshot.h"

#include <math.h>
#include <stdlib.h>

#include "common/deck/frame.h"
#include "common/diagnostics/box.h"
#include "common/laboratory/crossing.h"
#include "common/laboratory/densities.h"
#include "common/laboratory/one_carrier.h"
#include "common/laboratory/planes.h"
#include "common/laboratory/sampling.h"
#include "common/step/carrier.h"
#include "kernels/base/memory.h"

bool is_of_snapshot(const LabPiece *piece, int64_t lab_step)
{
    return piece->label.kind <= PIECE_OF_FIGURES && piece->label.lab_step == lab_step;
}

static void visit_pieces(const State *frame, const PieceStore *store, int64_t lab_step, PieceVisitor *visitor,
                         void *context)
{
    if (store)
        store->visit(store->store, lab_step, visitor, context);
    for (size_t n = 0; n < frame->pieces.count; n++)
        if (is_of_snapshot(&frame->pieces.list[n], lab_step))
            visitor(&frame->pieces.list[n], context);
}

State *empty_lab_state(const State *frame, int64_t lab_step, bool of_slice)
{
    Deck *deck = deck_in_frame(frame->deck, 1);
    deck->of_slice = of_slice;
    State *lab =
        state_create(deck, (Clock){.step = lab_step, .window_travel = lab_window_travel(deck, lab_step)});
    lab->sampled = sampled_create(deck, &lab->grid);
    return lab;
}

// Follows the pieces of a snapshot, which must come from each step once.
typedef struct {
    const Deck *deck;
    int64_t next_step[2]; // for the two kinds of plane
    int64_t sizes[2];     // of the planes that are needed; one of the fields may also have J
    int64_t size_with_current;
    bool broken, has_figures;
} Audit;

static Audit audit_begin(const State *frame, int64_t lab_step, bool with_current)
{
    const EMFields em = em_fields_in(frame->arrays);
    const Layers needed = field_layers(frame, &em, with_current), all = field_layers(frame, &em, true);
    int64_t opens = snapshot_span(frame->deck, lab_step).opens, densities = 0;
    for (int s = 0; s < frame->deck->species_count; s++)
        for (DensityKind kind = 0; kind < DENSITY_KINDS; kind++)
            densities += is_sampled(frame->deck, s, kind) ? frame->grid.slots * frame->grid.rows : 0;
    return (Audit){
        frame->deck, {opens, opens}, {plane_size(&needed), densities}, .size_with_current = plane_size(&all)};
}

static void audit_piece(const LabPiece *piece, void *context)
{
    Audit *audit = context;
    const PieceLabel label = piece->label;
    audit->has_figures |= label.kind == PIECE_OF_FIGURES;
    if (label.kind == PIECE_OF_PARTICLES)
        audit->broken |= !are_records(audit->deck, piece->values, (size_t)label.count);
    else if (label.kind == PIECE_OF_FIGURES)
        audit->broken |= label.count != FIGURES_OF_SPECIES + audit->deck->species_count;
    else if (label.kind > PIECE_OF_FIGURES)
        audit->broken = true;
    else
        audit->broken |= label.step != audit->next_step[label.kind]++ ||
                         (label.count != audit->sizes[label.kind] &&
                          (label.kind != PIECE_OF_FIELDS || label.count != audit->size_with_current));
}

static bool audit_passes(const Audit *audit, const State *frame, int64_t lab_step)
{
    int64_t closes = snapshot_span(frame->deck, lab_step).closes, step = frame->clock.step;
    int64_t pushed = step + !at_whole_step(&frame->clock);
    return !audit->broken && (audit->has_figures || step < step_of_figures(frame->deck, lab_step)) &&
           audit->next_step[PIECE_OF_FIELDS] > (step < closes ? step : closes) &&
           audit->next_step[PIECE_OF_DENSITIES] > (pushed < closes ? pushed : closes);
}

bool snapshot_is_unbroken(const State *frame, const PieceStore *store, int64_t lab_step, bool with_current)
{
    Audit audit = audit_begin(frame, lab_step, with_current);
    if (comm_is_root())
        visit_pieces(frame, store, lab_step, audit_piece, &audit);
    return comm_from_root(audit_passes(&audit, frame, lab_step));
}

typedef struct {
    const Deck *deck; // the frame's
    State *lab;
    Layers layers[2]; // for the two kinds of plane
    Audit audit;
} Assembly;

static void join_particles(State *lab, const Deck *deck, const LabPiece *piece)
{
    const double *record = piece->values, *end = record + piece->label.count;
    for (; record < end; record += record_length(deck, species_in(record))) {
        const Crossing crossing = crossing_in(deck, record);
        state_place_particle(lab, species_in(record), crossing.particle,
                             (crossing.z - lab->grid.z_min) / lab->grid.dz);
    }
}

static void join_piece(Assembly *assembly, const LabPiece *piece)
{
    State *lab = assembly->lab;
    const PieceLabel label = piece->label;
    if (label.kind == PIECE_OF_PARTICLES) {
        join_particles(lab, assembly->deck, piece);
    } else if (label.kind == PIECE_OF_FIGURES) {
        lab->sampled->gauss_residual =
            piece->values[FIGURE_OF_GAUSS] < 0 ? NAN : piece->values[FIGURE_OF_GAUSS];
        for (int s = 0; s < lab->deck->species_count; s++)
            lab->species[s].lost_weight = piece->values[FIGURES_OF_SPECIES + s];
    } else {
        double steps = (double)label.step - (label.kind == PIECE_OF_DENSITIES ? 0.5 : 0);
        double z = snapshot_plane(assembly->deck, label.lab_step, steps);
        double *turned = label.kind == PIECE_OF_FIELDS ? on_carrier_of(lab, piece, z) : NULL;
        join_plane(lab, &assembly->layers[label.kind], z, lab->grid.dt / frame_beta(assembly->deck),
                   turned ? turned : piece->values);
        free(turned);
    }
}

static void share_and_join(const LabPiece *piece, void *context)
{
    Assembly *assembly = context;
    audit_piece(piece, &assembly->audit);
    if (assembly->audit.broken)
        return;
    PieceLabel label = piece->label;
    comm_broadcast(0, &label, sizeof label);
    comm_broadcast(0, piece->values, (size_t)label.count * sizeof(double));
    join_piece(assembly, piece);
}

// The root reads the pieces, and the other ranks join them as they hear of them.
static void join_all(Assembly *assembly, const State *frame, const PieceStore *store, int64_t lab_step)
{
    if (comm_is_root())
        visit_pieces(frame, store, lab_step, share_and_join, assembly);
    for (;;) {
        LabPiece piece = {.label.kind = PIECE_KINDS};
        comm_broadcast(0, &piece.label, sizeof piece.label);
        if (piece.label.kind == PIECE_KINDS)
            return;
        piece.values = allocate((size_t)piece.label.count, sizeof(double));
        comm_broadcast(0, piece.values, (size_t)piece.label.count * sizeof(double));
        join_piece(assembly, &piece);
        free(piece.values);
    }
}

// The piece of figures gave a beam all the weight that it has had.
static void count_lost_beams(State *lab)
{
    const double rounding = 1e-9;
    for (int s = 0; s < lab->deck->species_count; s++) {
        double *lost = &lab->species[s].lost_weight, left = grid_particle_totals(lab, s).weight;
        if (lab->deck->species[s].beam)
            *lost = *lost - left > rounding * *lost ? *lost - left : 0;
    }
}

State *snapshot_state(const State *frame, const PieceStore *store, int64_t lab_step, bool with_current)
{
    if (frame->clock.step < snapshot_span(frame->deck, lab_step).closes)
        return NULL;
    State *lab = empty_lab_state(frame, lab_step, false);
    Brightest brightest = {0};
    if (comm_is_root() && state_field(lab, Q_ENVELOPE))
        visit_pieces(frame, store, lab_step, note_brightest, &brightest);
    const CarrierRange range = carrier_range(lab->deck);
    lab->carrier_shift =
        fmin(fmax((double)comm_from_root(brightest.notches) * carrier_notch(&lab->grid), range.lowest),
             range.highest);
    const EMFields em = em_fields_in(lab->arrays);
    Assembly assembly = {frame->deck,
                         lab,
                         {field_layers(lab, &em, with_current), density_layers(lab->deck, lab->sampled)},
                         audit_begin(frame, lab_step, with_current)};
    join_all(&assembly, frame, store, lab_step);
    if (!comm_from_root(audit_passes(&assembly.audit, frame, lab_step))) {
        state_free(lab);
        return NULL;
    }
    lab->sampled->simultaneous = true;
    keep_density_signs(lab);
    count_lost_beams(lab);
    state_exchange_guard_cells(lab, GUARD_CELLS);
    return lab;
}
