#include "common/output/codec.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/base/memory.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "the state file holds numbers as they are in memory");

// Words are summed in columns, two to a lane. The running sums of this many rows add up to less than 2^32.
typedef uint32_t WordPairs __attribute__((vector_size(32)));
enum { FLETCHER_COLUMNS = sizeof(WordPairs) / 2, FLETCHER_ROWS = 256 };

// Modulo 65535, but a multiple that is not zero stays 65535.
static uint64_t fold(uint64_t sum)
{
    return sum == 0 ? 0 : (sum - 1) % 65535 + 1;
}

// `low` is the sum of the 16-bit words, and `high` the sum of its running values.
typedef struct {
    uint64_t low, high;
} Sums;

static Sums add_rows(Sums sums, const unsigned char *bytes, size_t rows)
{
    WordPairs low[2] = {{0}}, high[2] = {{0}};
    for (size_t row = 0; row < rows; row++) {
        WordPairs pairs;
        memcpy(&pairs, bytes + row * sizeof pairs, sizeof pairs);
        high[0] += low[0] += pairs & 0xFFFF;
        high[1] += low[1] += pairs >> 16;
    }
    sums.high += sums.low * rows * FLETCHER_COLUMNS;
    for (uint64_t column = 0; column < FLETCHER_COLUMNS; column++) {
        uint64_t sum = low[column % 2][column / 2], running = high[column % 2][column / 2];
        sums.low += sum;
        sums.high += running * FLETCHER_COLUMNS - column * sum;
    }
    return (Sums){fold(sums.low), fold(sums.high)};
}

static uint32_t fletcher32(const unsigned char *bytes, size_t size)
{
    enum { ROW_BYTES = 2 * FLETCHER_COLUMNS };
    Sums sums = {0, 0};
    size_t done = 0;
    for (size_t rows = 0; (rows = (size - done) / ROW_BYTES) > 0; done += rows * ROW_BYTES) {
        rows = rows < FLETCHER_ROWS ? rows : FLETCHER_ROWS;
        sums = add_rows(sums, bytes + done, rows);
    }
    for (; done < size; done += 2) {
        sums.low += bytes[done] | (done + 1 < size ? bytes[done + 1] << 8 : 0);
        sums.high += sums.low;
    }
    // HDF5's words are big-endian, and modulo 65535 a swap of the bytes is a factor of 256.
    return (uint32_t)(fold(sums.high << 8) << 16 | fold(sums.low << 8));
}

size_t checksum_append(unsigned char *bytes, size_t size)
{
    uint32_t checksum = fletcher32(bytes, size);
    memcpy(bytes + size, &checksum, CHECKSUM_SIZE);
    return size + CHECKSUM_SIZE;
}

bool checksum_holds(const unsigned char *bytes, size_t size)
{
    if (size < CHECKSUM_SIZE)
        return false;
    uint32_t stored = 0;
    memcpy(&stored, bytes + size - CHECKSUM_SIZE, CHECKSUM_SIZE);
    return stored == fletcher32(bytes, size - CHECKSUM_SIZE);
}

// Byte j of item i goes to j * count + i, or comes back. Inlined for each size, so that it is vectorized.
static inline __attribute__((always_inline)) void transpose_sized(const Codec *codec, size_t size, bool back)
{
    unsigned char *restrict plain = codec->plain, *restrict shuffled = codec->shuffled;
    size_t count = codec->count;
#ifndef __clang__ // which cannot, and says so
#pragma omp simd
#endif
    for (size_t i = 0; i < count; i++)
#pragma GCC unroll 8
        for (size_t j = 0; j < size; j++) {
            if (back)
                plain[i * size + j] = shuffled[j * count + i];
            else
                shuffled[j * count + i] = plain[i * size + j];
        }
}

static inline __attribute__((always_inline)) void transpose(const Codec *codec, bool back)
{
    if (codec->item_size == 8)
        transpose_sized(codec, 8, back);
    else
        transpose_sized(codec, 4, back);
}

Codec codec_create(size_t count, size_t item_size)
{
    return (Codec){.count = count,
                   .item_size = item_size,
                   .plain = allocate(count, item_size),
                   .shuffled = allocate(count, item_size)};
}

void codec_free(Codec *codec)
{
    free(codec->plain);
    free(codec->shuffled);
    ZSTD_freeCCtx(codec->compressor);
    ZSTD_freeDCtx(codec->decompressor);
}

size_t codec_bound(size_t count, size_t item_size)
{
    return ZSTD_compressBound(count * item_size) + CHECKSUM_SIZE;
}

size_t codec_pack(Codec *codec, unsigned char *packed)
{
    size_t bytes = codec->count * codec->item_size;
    if (!codec->compressor)
        codec->compressor = ZSTD_createCCtx();
    if (!codec->compressor)
        out_of_memory(bytes, 1);
    transpose(codec, false);
    size_t size = ZSTD_compressCCtx(codec->compressor, packed, ZSTD_compressBound(bytes), codec->shuffled,
                                    bytes, ZSTD_LEVEL);
    if (ZSTD_isError(size)) // with room for the worst case, nothing else can fail
        out_of_memory(bytes, 1);
    return checksum_append(packed, size);
}

const char *codec_unpack(Codec *codec, const unsigned char *packed, size_t size)
{
    size_t bytes = codec->count * codec->item_size;
    if (!checksum_holds(packed, size))
        return "fails its checksum";
    if (!codec->decompressor)
        codec->decompressor = ZSTD_createDCtx();
    if (!codec->decompressor)
        out_of_memory(bytes, 1);
    if (ZSTD_decompressDCtx(codec->decompressor, codec->shuffled, bytes, packed, size - CHECKSUM_SIZE) !=
        bytes)
        return "does not decompress to its size";
    transpose(codec, true);
    return NULL;
}
