#include "common/output/lab_output.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/deck/frame.h"
#include "common/diagnostics/watch.h"
#include "common/laboratory/rows.h"
#include "common/laboratory/sampling.h"
#include "common/output/orbits_table.h"
#include "common/output/recorder_files.h"
#include "common/output/run_files.h"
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

static void take_over(const Spool *spool, const char *folder, const char *earlier)
{
    Spool other = spool_in(earlier);
    spool_copy(spool, &other);
    spool_free(&other);
    char *from = rewind_path(earlier), *to = rewind_path(folder);
    if (file_exists(from)) {
        make_folders(spool->snapshots.folder);
        link_or_copy(from, to);
    }
    free(from);
    free(to);
}

static void clear_spool(const Spool *spool, const char *folder)
{
    char *rewind_point = rewind_path(folder);
    if (file_exists(rewind_point))
        remove_file(rewind_point);
    free(rewind_point);
    spool_remove(&spool->snapshots, INT64_MAX);
    spool_remove(&spool->orbits, INT64_MAX);
}

// A run that has been made shorter adds nothing more to these.
static void drop_pieces_past_end(State *frame)
{
    for (size_t n = 0; n < frame->pieces.count; n++)
        if (frame->pieces.list[n].label.lab_step > frame->deck->run.steps)
            piece_drop(&frame->pieces.list[n]);
    pieces_compact(&frame->pieces);
}

LabOutput lab_output_open(const char *folder, State *frame, bool same_run, LabOrigin origin)
{
    LabOutput output = {.spool = spool_in(folder), .first = origin.first_step};
    if (comm_is_root() && !same_run)
        clear_spool(&output.spool, folder);
    if (!deck_is_boosted(frame->deck))
        return output;
    if (comm_is_root() && origin.folder)
        take_over(&output.spool, folder, origin.folder);
    drop_pieces_past_end(frame);
    if (comm_is_root())
        spool_cut_back(&output.spool, frame);
    int64_t done = last_done(frame);
    output.done = done < output.first ? output.first - 1 : done;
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

static void warn_of_lost_snapshots(const LabOutput *output, int64_t first, int64_t last)
{
    warning("the snapshots of steps %" PRId64 " to %" PRId64
            " will not be written: they had begun earlier in "
            "the run, and %s lacks some of their pieces. To have them, start from the deck again",
            first, last, output->spool.snapshots.folder);
}

static void note_marker(const LabPiece *piece, void *found)
{
    *(bool *)found |= piece->label.count == 0;
}

// On the root. A group begins with an empty piece, which is in its file or still in the state.
static bool group_has_beginning(const LabOutput *output, const State *frame, int64_t group)
{
    bool found = false;
    spool_visit(&output->spool.orbits, group, note_marker, &found);
    for (const LabPiece *piece = frame->pieces.list; piece < frame->pieces.list + frame->pieces.count;
         piece++)
        if (piece->label.kind == PIECE_OF_ORBITS && piece->label.lab_step == group)
            note_marker(piece, &found);
    return found;
}

static void warn_of_lost_orbits(const LabOutput *output, const State *frame, const Recorder *orbits,
                                int64_t written)
{
    int64_t opened = last_opened(frame->deck, frame->clock.step);
    if (!comm_is_root() || !orbits->on || written > output->done || opened <= output->done_before ||
        opened <= output->done)
        return;
    for (int64_t group = orbit_group(output->done + 1); group <= opened; group += ORBIT_GROUP)
        if (orbits->table->last_step < group && !group_has_beginning(output, frame, group)) {
            warning("%s will lack points up to step %" PRId64 ": they were passed earlier in the run, and "
                    "%s does not have them",
                    orbits->path, opened, output->spool.orbits.folder);
            return;
        }
}

// A row comes after its dump, so the last row tells how far an earlier command got.
void warn_of_missing_pieces(LabOutput *output, const State *frame, const Recorders *recorders)
{
    const Deck *deck = frame->deck;
    const Recorder *scalars = recorder_of_kind(recorders, &SCALAR_RECORDER);
    const PieceStore store = spool_store(&output->spool);
    int64_t written = scalars->table->last_step > output->done ? scalars->table->last_step : output->done;
    int64_t first = NEVER;
    output->excused = written;
    const Lapse begun = {(double)written, (double)last_opened(deck, frame->clock.step)};
    FOR_EACH_DUE (lab_step, snapshot_cadence(deck, scalars->settings), begun)
        if (!snapshot_is_unbroken(frame, &store, lab_step, scalars->settings->j)) {
            first = first == NEVER ? lab_step : first;
            output->excused = lab_step;
        }
    if (first != NEVER)
        warn_of_lost_snapshots(output, first, output->excused);
    warn_of_lost_orbits(output, frame, recorder_of_kind(recorders, &ORBIT_RECORDER), written);
}

static void write_snapshot(const LabOutput *output, Recorders *recorders, State *frame, int64_t lab_step)
{
    const PieceStore store = spool_store(&output->spool);
    State *state = snapshot_state(frame, &store, lab_step, recorders->list->settings->j);
    if (!state && lab_step > output->excused)
        warn_of_lost_snapshots(output, lab_step, lab_step);
    if (!state)
        return;
    Simulation *lab = simulation_create(state);
    RecorderSet due = recorders_due(recorders, lab_step, lab_step == frame->deck->run.steps);
    for (int n = 0; n < recorders->count; n++) { // dumps come before scalars
        Recorder *recorder = &recorders->list[n];
        bool has_file =
            recorder->kind->stem && lab_step <= output->done_before && recorder_has_file(recorder, lab_step);
        if ((due >> n & 1) && recorder->kind != &ORBIT_RECORDER && !has_file)
            recorder->kind->write(recorder, lab);
    }
    watch_snapshot(lab, frame);
    simulation_free(lab);
}

static void drop_rows(State *frame, int64_t last)
{
    for (LabPiece *piece = frame->pieces.list; piece < frame->pieces.list + frame->pieces.count; piece++)
        if (piece->label.kind == PIECE_OF_ROW && piece->label.lab_step <= last)
            piece_drop(piece);
    pieces_compact(&frame->pieces);
}

static void add_records(const LabPiece *piece, void *records)
{
    size_t size = (size_t)piece->label.count * sizeof(double);
    if (size > 0)
        memcpy(message_extend(records, size), piece->values, size);
}

// The group's file goes once its rows are on the disk.
static void write_group(const LabOutput *output, Recorder *recorder, const Deck *deck, int64_t group)
{
    MessageBuffer records = {0};
    spool_visit(&output->spool.orbits, group, add_records, &records);
    size_t count = records.size / sizeof(double);
    if (!are_records(deck, records.bytes, count))
        warning("the points of the orbits from step %" PRId64 " on are damaged, and %s will lack some", group,
                recorder->path);
    else if (recorder->on && count > 0)
        write_crossings(recorder, deck, records.bytes, count, output->first);
    free(records.bytes);
    step_table_sync(recorder->table);
    spool_remove(&output->spool.orbits, group);
}

// The groups that are whole.
static void write_orbits(LabOutput *output, Recorder *recorder, const Deck *deck, int64_t closed)
{
    int64_t end = closed == deck->run.steps ? closed + 1 : orbit_group(closed + 1);
    if (end <= output->orbits_end)
        return;
    output->orbits_end = end;
    int64_t *groups = series_steps(&output->spool.orbits), *group = groups;
    while (*group != NO_STEP)
        group++;
    for (; group > groups && group[-1] < end; group--)
        write_group(output, recorder, deck, group[-1]);
    free(groups);
}

void lab_output_advance(LabOutput *output, Recorders *recorders, State *frame)
{
    const Deck *deck = frame->deck;
    Recorder *scalars = recorder_of_kind(recorders, &SCALAR_RECORDER);
    int64_t closed = last_closed(deck, frame->clock.step);
    if (comm_is_root()) {
        spool_take_pieces(&output->spool, frame);
        write_orbits(output, recorder_of_kind(recorders, &ORBIT_RECORDER), deck, closed);
    }
    while (output->done < closed) {
        int64_t snapshot = next_due(snapshot_cadence(deck, scalars->settings), (double)output->done);
        int64_t row =
            next_due((Cadence){SCALARS_EVERY, deck->run.steps, .marks_end = true}, (double)output->done);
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
