// HDF5's filter 32015, with which h5dump and other programs read a state. A chunk is one zstd frame that
// records its size; the library applies its own shuffle and checksum around it.
//
// It calls nothing in HDF5, so it serves any copy of the library, such as the one inside h5py.

#include <H5PLextern.h>
#include <stdint.h>
#include <stdlib.h>

#include "common/output/codec.h"

// HDF5 frees the buffer that it gets back, and takes a size of 0 for failure.
static size_t filter(unsigned flags, size_t value_count, const unsigned values[], size_t size,
                     size_t *capacity, void **buffer)
{
    bool reading = flags & H5Z_FLAG_REVERSE;
    unsigned long long room = reading ? ZSTD_getFrameContentSize(*buffer, size) : ZSTD_compressBound(size);
    if (room == 0 || room > UINT32_MAX) // no chunk is larger, but zstd's codes for a bad frame are
        return 0;
    void *result = malloc(room);
    if (!result)
        return 0;
    int level = value_count > 0 ? (int)values[0] : ZSTD_LEVEL;
    size_t length = reading ? ZSTD_decompress(result, room, *buffer, size)
                            : ZSTD_compress(result, room, *buffer, size, level);
    if (ZSTD_isError(length)) {
        free(result);
        return 0;
    }
    free(*buffer);
    *buffer = result;
    *capacity = room;
    return length;
}

H5PL_type_t H5PLget_plugin_type(void)
{
    return H5PL_TYPE_FILTER;
}

const void *H5PLget_plugin_info(void)
{
    static const H5Z_class2_t CLASS = {.version = H5Z_CLASS_T_VERS,
                                       .id = ZSTD_FILTER,
                                       .encoder_present = 1,
                                       .decoder_present = 1,
                                       .name = "zstd",
                                       .filter = filter};
    return &CLASS;
}
