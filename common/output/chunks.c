#include "common/output/chunks.h"

enum { CHUNK_ITEMS = 1 << 16 };

static size_t divide_up(size_t dividend, size_t divisor)
{
    return (dividend + divisor - 1) / divisor;
}

int line_axis(int rank)
{
    return rank == MAX_RANK ? 1 : 0;
}

Chunking chunking_of(int rank, const hsize_t *shape, size_t chunk_lines)
{
    int axis = line_axis(rank);
    Chunking chunking = {.rank = rank, .lines = shape[axis], .width = rank > 1 ? shape[rank - 1] : 1};
    if (chunk_lines == 0) { // of even size, so that little is padding
        size_t most = divide_up(CHUNK_ITEMS, chunking.width);
        chunk_lines = divide_up(chunking.lines, divide_up(chunking.lines, most));
    }
    for (int i = 0; i < rank; i++)
        chunking.shape[i] = i < axis ? 1 : i == axis ? chunk_lines : shape[i];
    chunking.chunk_lines = chunk_lines;
    chunking.items = chunk_lines * chunking.width;
    chunking.per_plane = divide_up(chunking.lines, chunk_lines);
    chunking.count = chunking.per_plane * (axis > 0 ? shape[0] : 1);
    return chunking;
}

Chunk chunk_at(const Chunking *chunking, size_t index)
{
    size_t plane = index / chunking->per_plane, line = index % chunking->per_plane * chunking->chunk_lines;
    size_t left = chunking->lines - line;
    Chunk chunk = {.offset = {plane},
                   .first = (plane * chunking->lines + line) * chunking->width,
                   .count = left < chunking->chunk_lines ? left * chunking->width : chunking->items};
    chunk.offset[line_axis(chunking->rank)] = line;
    return chunk;
}

size_t item_count(int rank, const hsize_t *shape)
{
    size_t count = 1;
    for (int axis = 0; axis < rank; axis++)
        count *= shape[axis];
    return count;
}

size_t chunk_stored_size(Hdf5Node dataset, const hsize_t *offset, size_t limit)
{
    hsize_t size = 0;
    if (H5Dget_chunk_storage_size(dataset.id, offset, &size) < 0 || size == 0)
        hdf5_refuse(dataset, NULL, "damaged: a chunk is missing");
    if (size > limit)
        hdf5_refuse(dataset, NULL, "damaged: a chunk is too large");
    return size;
}

void require_filters(Hdf5Node dataset, int count, const H5Z_filter_t *filters, int rank, hsize_t *chunk_shape)
{
    hid_t creation = hdf5_check(dataset, NULL, H5Dget_create_plist(dataset.id));
    bool same = H5Pget_layout(creation) == H5D_CHUNKED && H5Pget_chunk(creation, rank, chunk_shape) == rank &&
                H5Pget_nfilters(creation) == count;
    for (int i = 0; same && i < count; i++)
        same = H5Pget_filter2(creation, (unsigned)i, NULL, NULL, NULL, 0, NULL, NULL) == filters[i];
    H5Pclose(creation);
    if (!same)
        hdf5_refuse(dataset, NULL, "is not stored in chunks with the filters of a state file");
}
