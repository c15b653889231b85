#include "common/output/lab_output.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/deck/frame.h"
#include "common/diagnostics/watch.h"
#include "common/laboratory/rows.h"
#include "common/laboratory/sampling.h"
#include "common/output/orbits_table.h"
#include "common/output/recorder_files.h"
#include "common/output/scalars_table.h"
#include "common/output/step_table.h"

// The stage tools leave in the state all that became whole on their way.
static int64_t last_done(const State *frame)
{
    int64_t done = last_closed(frame->deck, frame->clock.step);
    for (size_t n = 0; n < frame->pieces.count; n++)
        if (frame->pieces.list[n].label.lab_step <= done)
            done = frame->pieces.list[n].label.lab_step - 1;
    return comm_from_root(done);
}

LabOutput lab_output_open(const char *folder, State *frame, bool same_run, const char *earlier)
{
    LabOutput output = {.spool = spool_in(folder)};
    if (comm_is_root() && !same_run) {
        spool_remove(&output.spool.snapshots, INT64_MAX);
        spool_remove(&output.spool.orbits, INT64_MAX);
    }
    if (!deck_is_boosted(frame->deck))
        return output;
    if (comm_is_root() && earlier) {
        Spool other = spool_in(earlier);
        spool_copy(&output.spool, &other);
        spool_free(&other);
    }
    if (comm_is_root())
        spool_cut_back(&output.spool, frame);
    output.done = last_done(frame);
    output.done_before = last_closed(frame->deck, frame->clock.step);
    return output;
}

void lab_output_close(LabOutput *output)
{
    spool_free(&output->spool);
}

static Recorder *recorder_of_kind(const Recorders *recorders, const RecorderKind *kind)
{
    const Recorder *recorder = recorders->list;
    while (recorder->kind != kind)
        recorder++;
    return (Recorder *)recorder;
}

void warn_of_broken_snapshots(const LabOutput *output, const State *frame, const Recorders *recorders)
{
    const Deck *deck = frame->deck;
    const Recorder *scalars = recorder_of_kind(recorders, &SCALAR_RECORDER);
    const PieceStore store = spool_store(&output->spool);
    int64_t written = scalars->table->last_step > output->done ? scalars->table->last_step : output->done;
    int64_t first = NEVER, last = NEVER;
    const Lapse begun = {(double)written, (double)last_opened(deck, frame->clock.step)};
    FOR_EACH_DUE (lab_step, snapshot_cadence(deck, scalars->settings), begun)
        if (!snapshot_is_unbroken(frame, &store, lab_step, scalars->settings->j)) {
            first = first == NEVER ? lab_step : first;
            last = lab_step;
        }
    if (first != NEVER)
        warning("the snapshots of steps %" PRId64 " to %" PRId64
                " had begun before this state, and %s lacks their "
                "beginning: they will not be written, and orbits may lack points. To have them, start from "
                "the deck again",
                first, last, output->spool.snapshots.folder);
}

static void write_snapshot(const LabOutput *output, Recorders *recorders, State *frame, int64_t lab_step)
{
    const PieceStore store = spool_store(&output->spool);
    State *state = snapshot_state(frame, &store, lab_step, recorders->list->settings->j);
    if (!state)
        return;
    Simulation *lab = simulation_create(state);
    RecorderSet due = recorders_due(recorders, lab_step, lab_step == frame->deck->run.steps);
    for (int n = 0; n < recorders->count;
         n++) { // a row must not come before its dump: see warn_of_broken_snapshots()
        Recorder *recorder = &recorders->list[n];
        bool has_file =
            recorder->kind->stem && lab_step <= output->done_before && recorder_has_file(recorder, lab_step);
        if ((due >> n & 1) && recorder->kind != &ORBIT_RECORDER && !has_file)
            recorder->kind->write(recorder, lab);
    }
    state->watch = frame->watch;
    const Watch verdict = watch_verdict(lab);
    memcpy(frame->watch.alarms, verdict.alarms, sizeof verdict.alarms);
    simulation_free(lab);
}

static void drop_rows(State *frame, int64_t last)
{
    for (Piece *piece = frame->pieces.list; piece < frame->pieces.list + frame->pieces.count; piece++)
        if (piece->label.kind == PIECE_OF_ROW && piece->label.lab_step <= last) {
            free(piece->values);
            piece->values = NULL;
        }
    pieces_compact(&frame->pieces);
}

static void add_records(const Piece *piece, void *records)
{
    size_t size = (size_t)piece->label.count * sizeof(double);
    if (size > 0)
        memcpy(message_extend(records, size), piece->values, size);
}

// The groups that are whole. Each goes once its rows are on the disk.
static void write_orbits(const LabOutput *output, Recorder *recorder, const State *frame, int64_t closed)
{
    const Series *groups = &output->spool.orbits;
    int64_t end = closed == frame->deck->run.steps ? closed + 1 : closed + 1 - (closed + 1) % ORBIT_GROUP;
    for (int64_t group = output->done + 1 - (output->done + 1) % ORBIT_GROUP; group < end;
         group += ORBIT_GROUP) {
        MessageBuffer records = {0};
        spool_visit(groups, group, add_records, &records);
        if (records.size == 0)
            continue;
        size_t count = records.size / sizeof(double);
        if (recorder->on && are_records(frame->deck, records.bytes, count))
            write_crossings(recorder, frame->deck, records.bytes, count);
        free(records.bytes);
        step_table_sync(recorder->table);
        spool_remove(groups, group);
    }
}

void lab_output_advance(LabOutput *output, Recorders *recorders, State *frame)
{
    const Deck *deck = frame->deck;
    Recorder *scalars = recorder_of_kind(recorders, &SCALAR_RECORDER);
    int64_t closed = last_closed(deck, frame->clock.step);
    if (comm_is_root()) {
        spool_take_pieces(&output->spool, frame);
        write_orbits(output, recorder_of_kind(recorders, &ORBIT_RECORDER), frame, closed);
    }
    while (output->done < closed) {
        int64_t snapshot = next_due(snapshot_cadence(deck, scalars->settings), (double)output->done);
        int64_t row = next_due((Cadence){SCALARS_EVERY, deck->run.steps, true}, (double)output->done);
        output->done = row < snapshot ? row : snapshot;
        if (output->done > closed) {
            output->done = closed;
        } else if (output->done == snapshot) {
            write_snapshot(output, recorders, frame, snapshot);
            step_table_sync(scalars->table);
            if (comm_is_root())
                spool_remove(&output->spool.snapshots, snapshot);
        } else {
            Scalar figures[MAX_SCALARS];
            int count = comm_is_root() ? row_scalars(frame, scalars->settings, row, figures) : 0;
            if (comm_from_root(count) > 0)
                write_scalars(scalars, row, figures, count);
        }
    }
    drop_rows(frame, closed);
}
