// HDF5's filters shuffle, zstd and fletcher32, applied by us: inside the library they run on one thread.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <zstd.h>

enum { ZSTD_FILTER = 32015, CHECKSUM_SIZE = 4 };

// Most bytes of a float are noise, so level 1 takes longer to save only a percent or two more.
enum { ZSTD_LEVEL = -1 };

// One thread's workspace, for chunks of `count` items of `item_size` bytes: 4 or 8.
typedef struct {
    size_t count, item_size;
    void *plain; // the items of one chunk
    unsigned char *shuffled;
    ZSTD_CCtx *compressor;
    ZSTD_DCtx *decompressor;
} Codec;

Codec codec_create(size_t count, size_t item_size);
void codec_free(Codec *codec);

// The most bytes that a chunk can take in the file.
size_t codec_bound(size_t count, size_t item_size);

// Packs codec->plain, and returns the size.
size_t codec_pack(Codec *codec, unsigned char *packed);

// Fills codec->plain. Returns NULL, or what is wrong with the chunk.
const char *codec_unpack(Codec *codec, const unsigned char *packed, size_t size);

// Adds CHECKSUM_SIZE bytes after the first `size`, and returns the new size.
size_t checksum_append(unsigned char *bytes, size_t size);

// `size` includes the checksum.
bool checksum_holds(const unsigned char *bytes, size_t size);
