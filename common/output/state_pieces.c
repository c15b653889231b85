// A boosted run's pieces in the state file: a table of their labels, and their values in a row.
#include <math.h>
#include <stdlib.h>

#include "common/base/hdf5_read.h"
#include "common/base/hdf5_write.h"
#include "common/output/packed.h"
#include "common/output/state_format.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

enum { LABEL_LENGTH = sizeof(PieceLabel) / sizeof(int64_t) };

static Spans spans_of_values(const Pieces *pieces, size_t total)
{
    Spans spans = {sizeof(double), .spans = allocate(pieces->count, sizeof(Span)), .total = total};
    size_t first = 0;
    for (const LabPiece *piece = pieces->list; piece < pieces->list + pieces->count;
         first += (size_t)piece++->label.count)
        if (piece->label.count > 0)
            spans.spans[spans.count++] = (Span){(char *)piece->values, first, (size_t)piece->label.count};
    return spans;
}

void pieces_write(Hdf5Node root, const Pieces *pieces)
{
    size_t count = (size_t)comm_from_root((int64_t)pieces->count);
    if (count == 0)
        return;
    PieceLabel *labels = allocate(count, sizeof *labels);
    int64_t sum = 0;
    for (size_t n = 0; n < pieces->count; n++) {
        labels[n] = pieces->list[n].label;
        sum += labels[n].count;
    }
    comm_broadcast(0, labels, count * sizeof *labels);
    hsize_t total = (hsize_t)comm_from_root(sum), length = count * LABEL_LENGTH;
    Hdf5Node group = hdf5_create_group(root, "laboratory");
    hdf5_release(packed_write(group, "labels", H5T_NATIVE_UINT64, 1, &length,
                              spans_of_array(labels, length, sizeof(int64_t))));
    hdf5_release(packed_write(group, "values", H5T_NATIVE_DOUBLE, 1, &total, spans_of_values(pieces, total)));
    hdf5_release(group);
    free(labels);
}

void pieces_read(Hdf5Node root, Pieces *pieces)
{
    const int64_t most = (int64_t)1 << 56;
    if (!hdf5_has(root, "laboratory"))
        return;
    Hdf5Node group = hdf5_open_group(root, "laboratory"), dataset = hdf5_open_dataset(group, "labels");
    hsize_t length = 0, total = 0;
    hdf5_get_shape(dataset, 1, &length);
    hdf5_release(dataset);
    packed_check(group, "labels", H5T_NATIVE_UINT64, 1, &length); // before memory is taken for it
    if (length % LABEL_LENGTH != 0)
        hdf5_refuse(group, "labels", "holds a part of a label");
    size_t count = length / LABEL_LENGTH;
    PieceLabel *labels = allocate(count + 1, sizeof *labels);
    packed_read(group, "labels", H5T_NATIVE_UINT64, 1, &length,
                spans_of_array(labels, length, sizeof(int64_t)));
    for (const PieceLabel *label = labels; label < labels + count; total += (hsize_t)label++->count)
        if (label->kind < 0 || label->kind >= PIECE_KINDS || label->lab_step < 0 || label->lab_step > most ||
            label->step <= 0 || label->step > most || label->count < 0 ||
            label->count > most - (int64_t)total)
            hdf5_refuse(group, "labels", "holds an impossible label");
    packed_check(group, "values", H5T_NATIVE_DOUBLE, 1, &total);
    for (size_t n = 0; n < count && comm_is_root(); n++)
        pieces_add(pieces, labels[n]);
    packed_read(group, "values", H5T_NATIVE_DOUBLE, 1, &total, spans_of_values(pieces, total));
    // packed_read() looks only at numbers of the build's own precision.
    for (const LabPiece *piece = pieces->list; piece < pieces->list + pieces->count; piece++)
        for (int64_t i = 0; i < piece->label.count; i++)
            if (!isfinite(piece->values[i]))
                hdf5_refuse(group, "values", "holds a value that is not finite");
    free(labels);
    hdf5_release(group);
}
