#include "common/output/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/hash.h"
#include "common/base/replace_file.h"
#include "common/output/run_files.h"
#include "kernels/base/memory.h"

#define ENDING ".pieces"

// What comes before a piece's values in a file.
typedef struct {
    PieceLabel label;
    uint64_t checksum;
} Head;

Spool spool_in(const char *folder)
{
    char *path = path_in(folder, SPOOL_FOLDER);
    return (Spool){{path, "snapshot", ENDING}, {path, "orbits", ENDING}};
}

void spool_free(Spool *spool)
{
    free(spool->snapshots.folder);
}

static void require(bool done, const char *action, const char *path)
{
    if (!done)
        fail(STATUS_RUN_FAILED, "cannot %s %s: %s", action, path, strerror(errno));
}

// NULL for a piece that stays in the state.
static const Series *series_of(const Spool *spool, const PieceLabel *label)
{
    return label->kind == PIECE_OF_ROW      ? NULL
           : label->kind == PIECE_OF_ORBITS ? &spool->orbits
                                            : &spool->snapshots;
}

// Word by word, as the particles of a snapshot can be many.
static uint64_t checksum_of(const LabPiece *piece)
{
    uint64_t sum = hash_bytes(EMPTY_HASH, &piece->label, sizeof piece->label);
    for (int64_t n = 0; n < piece->label.count; n++) {
        uint64_t word = 0;
        memcpy(&word, &piece->values[n], sizeof word);
        sum = (sum ^ sum >> 32 ^ word) * HASH_FACTOR;
    }
    return sum;
}

// Shows `visitor`, unless that is NULL, the pieces that came before step `end`, as far as they are sound. A
// crash may have left a part of one after the last. Returns their length in bytes.
static off_t read_pieces(const Series *series, int64_t lab_step, int64_t end, PieceVisitor *visitor,
                         void *context)
{
    char *path = series_path(series, lab_step);
    FILE *file = fopen(path, "rbe");
    struct stat status = {0};
    require(file ? fstat(fileno(file), &status) == 0 : errno == ENOENT || errno == ENOTDIR, "read", path);
    off_t length = 0;
    bool sound = true;
    for (Head head; sound && file && fread(&head, sizeof head, 1, file) == 1;) {
        const PieceLabel label = head.label;
        off_t left = status.st_size - length - (off_t)sizeof head;
        sound = label.kind >= 0 && label.kind < PIECE_KINDS && label.kind != PIECE_OF_ROW &&
                label.lab_step == lab_step && label.count >= 0;
        if (!sound || label.step >= end || label.count > left / (off_t)sizeof(double))
            break;
        size_t count = (size_t)label.count;
        const LabPiece piece = {label, allocate_untouched(count, sizeof(double))};
        require(fread(piece.values, sizeof(double), count, file) == count, "read", path);
        sound = checksum_of(&piece) == head.checksum;
        if (sound && visitor)
            visitor(&piece, context);
        length += sound ? (off_t)(sizeof head + count * sizeof(double)) : 0;
        free(piece.values);
    }
    if (!sound)
        warning("%s is damaged from byte %jd on, and what it held there is lost", path, (intmax_t)length);
    if (file)
        fclose(file);
    free(path);
    return length;
}

void spool_visit(const Series *series, int64_t lab_step, PieceVisitor *visitor, void *context)
{
    read_pieces(series, lab_step, INT64_MAX, visitor, context);
}

static void visit_snapshot(const void *store, int64_t lab_step, PieceVisitor *visitor, void *context)
{
    spool_visit(&((const Spool *)store)->snapshots, lab_step, visitor, context);
}

PieceStore spool_store(const Spool *spool)
{
    return (PieceStore){visit_snapshot, spool};
}

static void append_piece(const LabPiece *piece, void *spool)
{
    const Series *series = series_of(spool, &piece->label);
    char *path = series_path(series, piece->label.lab_step);
    size_t count = (size_t)piece->label.count;
    FILE *file = fopen(path, "abe");
    if (!file && errno == ENOENT) {
        make_folders(series->folder);
        file = fopen(path, "abe");
    }
    const Head head = {piece->label, checksum_of(piece)};
    require(file && fwrite(&head, sizeof head, 1, file) == 1 &&
                fwrite(piece->values, sizeof(double), count, file) == count && fclose(file) == 0,
            "write", path);
    free(path);
}

void spool_take_pieces(const Spool *spool, State *frame)
{
    for (LabPiece *piece = frame->pieces.list; piece < frame->pieces.list + frame->pieces.count; piece++) {
        if (!series_of(spool, &piece->label) || is_of_snapshot(piece, frame->deck->run.steps))
            continue;
        append_piece(piece, (Spool *)spool);
        piece_drop(piece);
    }
    pieces_compact(&frame->pieces);
}

// The first step of a file's that the state holds itself, or has yet to take.
static int64_t first_step_held(const Spool *spool, const Series *series, int64_t lab_step, const State *frame)
{
    for (size_t n = 0; n < frame->pieces.count; n++) {
        const PieceLabel *label = &frame->pieces.list[n].label;
        if (series_of(spool, label) == series && label->lab_step == lab_step)
            return label->step;
    }
    return frame->clock.step + 1;
}

static void keep_piece(const LabPiece *piece, void *pieces)
{
    memcpy(pieces_add(pieces, piece->label), piece->values, (size_t)piece->label.count * sizeof(double));
}

static void take_back_last(const Spool *spool, State *frame)
{
    Pieces joined = {0};
    spool_visit(&spool->snapshots, frame->deck->run.steps, keep_piece, &joined);
    if (joined.count == 0)
        return;
    for (size_t n = 0; n < frame->pieces.count; n++)
        keep_piece(&frame->pieces.list[n], &joined);
    pieces_free(&frame->pieces);
    frame->pieces = joined;
    char *path = series_path(&spool->snapshots, frame->deck->run.steps);
    remove_file(path);
    free(path);
}

// NOLINTBEGIN(bugprone-macro-parentheses): `series` and `step` are names
#define FOR_EACH_FILE(series, step, spool)                                                                   \
    for (const Series *series = &(spool)->snapshots; series;                                                 \
         series = series == &(spool)->orbits ? NULL : &(spool)->orbits)                                      \
        for (int64_t *listed = series_steps(series), *step = listed;                                         \
             *step != NO_STEP || (free(listed), false); step++)
// NOLINTEND(bugprone-macro-parentheses)

void spool_cut_back(const Spool *spool, State *frame)
{
    int64_t end = frame->deck->run.steps;
    FOR_EACH_FILE (series, step, spool) {
        int64_t held = *step > end ? 0 : first_step_held(spool, series, *step, frame);
        off_t length = read_pieces(series, *step, held, NULL, NULL);
        char *path = series_path(series, *step);
        if (length == 0)
            remove_file(path);
        else
            require(truncate(path, length) == 0, "write", path);
        free(path);
    }
    take_back_last(spool, frame);
}

void spool_copy(const Spool *to, const Spool *from)
{
    FOR_EACH_FILE (series, step, from)
        spool_visit(series, *step, append_piece, (Spool *)to);
}

void spool_remove(const Series *series, int64_t last)
{
    int64_t *steps = series_steps(series);
    for (const int64_t *step = steps; *step != NO_STEP; step++) {
        char *path = series_path(series, *step);
        if (*step <= last)
            remove_file(path);
        free(path);
    }
    rmdir(series->folder);
    free(steps);
}

void spool_sync(const Spool *spool)
{
    FOR_EACH_FILE (series, step, spool) {
        char *path = series_path(series, *step);
        int descriptor = open(path, O_WRONLY | O_CLOEXEC);
        require(descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL) && close(descriptor) == 0,
                "write", path);
        free(path);
    }
}
