// How a dataset is cut into chunks, each a run of whole lines: items, or rows of one plane.
#pragma once

#include "common/base/hdf5_file.h"

enum { MAX_RANK = 3 };

typedef struct {
    int rank;
    hsize_t shape[MAX_RANK]; // of a chunk
    size_t lines, width;     // lines in a plane, and items in a line
    size_t chunk_lines;
    size_t items; // in a chunk, with the padding of a plane's last one
    size_t per_plane, count;
} Chunking;

typedef struct {
    hsize_t offset[MAX_RANK];
    size_t first, count; // its items, without padding
} Chunk;

// The axis that counts lines.
int line_axis(int rank);

// For a dataset that is not empty. With chunk_lines = 0, chunks of a size that suits the processor's cache.
Chunking chunking_of(int rank, const hsize_t *shape, size_t chunk_lines);
Chunk chunk_at(const Chunking *chunking, size_t index);

size_t item_count(int rank, const hsize_t *shape);

// The size of a chunk in the file. Refuses one that is missing or larger than `limit`.
size_t chunk_stored_size(Hdf5Node dataset, const hsize_t *offset, size_t limit);

// Refuses a dataset that is not chunked with exactly these filters, and fills `chunk_shape`.
void require_filters(Hdf5Node dataset, int count, const H5Z_filter_t *filters, int rank,
                     hsize_t *chunk_shape);
