#include "common/output/packed.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/hdf5_read.h"
#include "common/base/hdf5_write.h"
#include "common/output/chunks.h"
#include "common/output/codec.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

enum { CHUNKS_PER_THREAD = 4, MAX_BATCH = 64, WRITE_BACK_EVERY = 16 }; // in chunks
enum { MAX_CHUNK_ITEMS = 1 << 22 };

// A chunk as it is in the file.
typedef struct {
    unsigned char *bytes;
    size_t size;
} Buffer;

// Chunks pass through two batches of buffers. The calling thread, the only one to use the library, moves one
// batch to or from the file in index order, and then joins the threads that work on the other.
typedef struct {
    Hdf5Node dataset;
    Chunking chunking;
    Spans spans;
    size_t batch, bound;
    Buffer buffers[2 * MAX_BATCH];
    int threads;
    Codec *codecs;
} Transfer;

static size_t smaller_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static Transfer transfer_begin(Hdf5Node dataset, Chunking chunking, Spans spans, size_t item_size,
                               size_t threads)
{
    Transfer transfer = {.dataset = dataset, .chunking = chunking, .spans = spans};
    transfer.batch = smaller_size(threads * CHUNKS_PER_THREAD, MAX_BATCH);
    transfer.bound = codec_bound(chunking.items, item_size);
    size_t buffers = smaller_size(chunking.count, 2 * transfer.batch);
    for (size_t i = 0; i < buffers; i++)
        transfer.buffers[i].bytes = reallocate(NULL, transfer.bound, 1);
    transfer.threads = (int)smaller_size(threads, buffers);
    transfer.codecs = allocate((size_t)transfer.threads, sizeof(Codec));
    for (int thread = 0; thread < transfer.threads; thread++)
        transfer.codecs[thread] = codec_create(chunking.items, item_size);
    return transfer;
}

static void transfer_end(Transfer *transfer)
{
    for (int thread = 0; thread < transfer->threads; thread++)
        codec_free(&transfer->codecs[thread]);
    free(transfer->codecs);
    for (int i = 0; i < 2 * MAX_BATCH; i++)
        free(transfer->buffers[i].bytes);
    spans_free(&transfer->spans);
}

// Moves a chunk between its buffer and the file, and returns the library's result.
typedef herr_t FileStep(Transfer *transfer, Chunk chunk, Buffer *buffer);

// Moves a chunk between its buffer and the spans. Returns NULL, or what is wrong with it.
typedef const char *MemoryStep(const Spans *spans, Codec *codec, Chunk chunk, Buffer *buffer);

static Buffer *buffer_of(Transfer *transfer, size_t chunk)
{
    return &transfer->buffers[chunk / transfer->batch % 2 * transfer->batch + chunk % transfer->batch];
}

static size_t batch_end(const Transfer *transfer, size_t first)
{
    return smaller_size(first + transfer->batch, transfer->chunking.count);
}

// Runs one step on the batch at `file_first` and the other on that at `memory_first`. A batch that starts
// beyond the last chunk is empty.
static void run_batches(Transfer *transfer, FileStep *file_step, size_t file_first, MemoryStep *memory_step,
                        size_t memory_first)
{
    size_t file_end = batch_end(transfer, file_first), memory_end = batch_end(transfer, memory_first);
    herr_t result = 0;
    const char *faults[MAX_BATCH] = {0};
#pragma omp parallel num_threads(transfer->threads)
    {
        int thread = omp_get_thread_num();
        for (size_t i = file_first; thread == 0 && i < file_end && result >= 0; i++)
            result = file_step(transfer, chunk_at(&transfer->chunking, i), buffer_of(transfer, i));
#pragma omp for schedule(dynamic) nowait
        for (size_t i = memory_first; i < memory_end; i++) {
            Chunk chunk = chunk_at(&transfer->chunking, i);
            if (spans_touch(&transfer->spans, chunk.first, chunk.count))
                faults[i - memory_first] =
                    memory_step(&transfer->spans, &transfer->codecs[thread], chunk, buffer_of(transfer, i));
        }
    }
    hdf5_check(transfer->dataset, NULL, result);
    for (size_t i = memory_first; i < memory_end; i++)
        if (faults[i - memory_first])
            hdf5_refuse(transfer->dataset, NULL, "damaged: chunk %zu %s", i, faults[i - memory_first]);
}

// Writing

static const char *pack_chunk(const Spans *spans, Codec *codec, Chunk chunk, Buffer *buffer)
{
    spans_gather(spans, chunk.first, chunk.count, codec->plain);
    memset((char *)codec->plain + chunk.count * codec->item_size, 0,
           (codec->count - chunk.count) * codec->item_size);
    buffer->size = codec_pack(codec, buffer->bytes);
    return NULL;
}

static herr_t write_chunk(Transfer *transfer, Chunk chunk, Buffer *buffer)
{
    // The disk then works while the other threads pack.
    if (chunk.first / transfer->chunking.items % WRITE_BACK_EVERY == WRITE_BACK_EVERY - 1)
        hdf5_write_back(transfer->dataset);
    return H5Dwrite_chunk(transfer->dataset.id, H5P_DEFAULT, 0, chunk.offset, buffer->size, buffer->bytes);
}

// The root collects one batch at a time from the other ranks.
static void write_and_pack(Transfer *transfer, size_t to_write, size_t to_pack)
{
    const Spans own = transfer->spans;
    Span collected = {0};
    if (comm_is_split() && to_pack < transfer->chunking.count) {
        Chunk first = chunk_at(&transfer->chunking, to_pack),
              last = chunk_at(&transfer->chunking, batch_end(transfer, to_pack) - 1);
        collected = spans_collect(&own, first.first, last.first + last.count - first.first);
        transfer->spans = (Spans){.item_size = own.item_size, .count = 1, .spans = &collected};
    }
    if (comm_is_root())
        run_batches(transfer, write_chunk, to_write, pack_chunk, to_pack);
    transfer->spans = own;
    free(collected.items);
}

static Hdf5Node create_chunked(Hdf5Node parent, const char *name, hid_t type, const hsize_t *shape,
                               const Chunking *chunking)
{
    hid_t creation = hdf5_check(parent, name, H5Pcreate(H5P_DATASET_CREATE));
    hdf5_check(parent, name, H5Pset_chunk(creation, chunking->rank, chunking->shape));
    hdf5_check(parent, name, H5Pset_shuffle(creation));
    // An optional filter need not be known to the library, which never runs it here.
    hdf5_check(parent, name, H5Pset_filter(creation, ZSTD_FILTER, H5Z_FLAG_OPTIONAL, 1, &(unsigned){1}));
    hdf5_check(parent, name, H5Pset_fletcher32(creation));
    Hdf5Node dataset = hdf5_create_dataset(parent, name, type, chunking->rank, shape, creation);
    H5Pclose(creation);
    return dataset;
}

Hdf5Node packed_write(Hdf5Node parent, const char *name, hid_t type, int rank, const hsize_t *shape,
                      Spans spans)
{
    if (item_count(rank, shape) == 0) {
        spans_free(&spans);
        return hdf5_create_dataset(parent, name, type, rank, shape, H5P_DEFAULT);
    }
    Chunking chunking = chunking_of(rank, shape, 0);
    Hdf5Node dataset = create_chunked(parent, name, type, shape, &chunking);
    Transfer transfer = transfer_begin(dataset, chunking, spans, spans.item_size,
                                       (size_t)comm_from_root(omp_get_max_threads()));
    write_and_pack(&transfer, chunking.count, 0);
    for (size_t first = 0; first < chunking.count; first += transfer.batch)
        write_and_pack(&transfer, first, first + transfer.batch);
    transfer_end(&transfer);
    return dataset;
}

// Reading

static herr_t read_chunk(Transfer *transfer, Chunk chunk, Buffer *buffer)
{
    if (!spans_touch(&transfer->spans, chunk.first, chunk.count))
        return 0;
    hsize_t stored = 0;
    uint32_t skipped_filters = 0;
    if (H5Dget_chunk_storage_size(transfer->dataset.id, chunk.offset, &stored) < 0 ||
        stored > transfer->bound ||
        H5Dread_chunk(transfer->dataset.id, H5P_DEFAULT, chunk.offset, &skipped_filters, buffer->bytes) < 0)
        return -1;
    buffer->size = skipped_filters ? 0 : stored;
    return 0;
}

static const char *unpack_as_stored(const Spans *spans, Codec *codec, Chunk chunk, Buffer *buffer)
{
    const char *fault = codec_unpack(codec, buffer->bytes, buffer->size);
    if (!fault)
        spans_scatter(spans, chunk.first, chunk.count, codec->plain);
    return fault;
}

// The values of a chunk from a build of the other precision. The caller frees them.
static real *converted(const Spans *spans, const Codec *codec, Chunk chunk)
{
    real *values = allocate(chunk.count, sizeof(real));
    if (spans->filling == FILL_BY_ADDING)
        spans_gather(spans, chunk.first, chunk.count, values);
    for (size_t i = 0; i < chunk.count; i++) {
        double value = codec->item_size == sizeof(float) ? ((const float *)codec->plain)[i]
                                                         : ((const double *)codec->plain)[i];
        values[i] += (real)(spans->filling == FILL_WITH_REST ? value - (real)value : value);
    }
    return values;
}

static const char *unpack_floats(const Spans *spans, Codec *codec, Chunk chunk, Buffer *buffer)
{
    const char *fault = codec_unpack(codec, buffer->bytes, buffer->size);
    if (fault)
        return fault;
    real *values = codec->item_size == sizeof(real) ? codec->plain : converted(spans, codec, chunk);
    size_t finite = 0;
#pragma omp simd reduction(+ : finite)
    for (size_t i = 0; i < chunk.count; i++)
        finite += isfinite(values[i]) != 0;
    spans_scatter(spans, chunk.first, chunk.count, values);
    if (values != codec->plain)
        free(values);
    return finite == chunk.count ? NULL : "holds a value that is not finite";
}

// The chunking has a count of 0 if the dataset is empty.
static Chunking checked_chunking(Hdf5Node dataset, hid_t type, int rank, const hsize_t *shape)
{
    static const H5Z_filter_t FILTERS[] = {H5Z_FILTER_SHUFFLE, ZSTD_FILTER, H5Z_FILTER_FLETCHER32};
    hdf5_require_shape(dataset, rank, shape);
    hdf5_require_type(dataset, type);
    if (item_count(rank, shape) == 0)
        return (Chunking){0};
    hsize_t chunk_shape[MAX_RANK];
    require_filters(dataset, sizeof FILTERS / sizeof *FILTERS, FILTERS, rank, chunk_shape);
    Chunking chunking = chunking_of(rank, shape, chunk_shape[line_axis(rank)]);
    if (memcmp(chunk_shape, chunking.shape, (size_t)rank * sizeof *shape) != 0 ||
        (chunking.chunk_lines > 1 && chunking.items > MAX_CHUNK_ITEMS))
        hdf5_refuse(dataset, NULL, "has chunks of the wrong shape");
    for (size_t i = 0; i < chunking.count; i++) {
        Chunk chunk = chunk_at(&chunking, i);
        chunk_stored_size(dataset, chunk.offset, codec_bound(chunking.items, H5Tget_size(type)));
    }
    return chunking;
}

void packed_check(Hdf5Node parent, const char *name, hid_t type, int rank, const hsize_t *shape)
{
    Hdf5Node dataset = hdf5_open_dataset(parent, name);
    checked_chunking(dataset, type, rank, shape);
    hdf5_release(dataset);
}

void packed_read(Hdf5Node parent, const char *name, hid_t type, int rank, const hsize_t *shape, Spans spans)
{
    Hdf5Node dataset = hdf5_open_dataset(parent, name);
    Chunking chunking = checked_chunking(dataset, type, rank, shape);
    if (chunking.count == 0) {
        spans_free(&spans);
    } else {
        bool reals = H5Tget_class(type) == H5T_FLOAT && spans.item_size == sizeof(real);
        MemoryStep *unpack = reals ? unpack_floats : unpack_as_stored;
        Transfer transfer =
            transfer_begin(dataset, chunking, spans, H5Tget_size(type), (size_t)omp_get_max_threads());
        run_batches(&transfer, read_chunk, 0, unpack, chunking.count);
        for (size_t first = 0; first < chunking.count; first += transfer.batch)
            run_batches(&transfer, read_chunk, first + transfer.batch, unpack, first);
        transfer_end(&transfer);
    }
    hdf5_release(dataset);
}
