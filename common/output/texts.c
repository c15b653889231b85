#include "common/output/texts.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/hdf5_read.h"
#include "common/base/hdf5_write.h"
#include "common/base/text.h"
#include "common/output/chunks.h"
#include "common/output/codec.h"
#include "kernels/base/memory.h"

enum { MAX_TEXTS = 1 << 20, MAX_TABLE_BYTES = 1 << 28 };

void texts_write(Hdf5Node parent, const char *name, char *const *texts, int count)
{
    Hdf5TextTable table = hdf5_text_table(parent, name, count, (const char *const *)texts);
    hdf5_check(parent, name, H5Tset_cset(table.type, H5T_CSET_UTF8));
    hsize_t shape = (hsize_t)count;
    hid_t creation = hdf5_check(parent, name, H5Pcreate(H5P_DATASET_CREATE));
    if (count > 0) {
        hdf5_check(parent, name, H5Pset_chunk(creation, 1, &shape));
        hdf5_check(parent, name, H5Pset_fletcher32(creation));
    }
    Hdf5Node dataset = hdf5_create_dataset(parent, name, table.type, 1, &shape, creation);
    hdf5_write(dataset, table.type, NULL, NULL, table.bytes);
    hdf5_release(dataset);
    H5Pclose(creation);
    hdf5_text_table_free(&table);
}

static size_t text_width(Hdf5Node dataset)
{
    hid_t type = hdf5_check(dataset, NULL, H5Dget_type(dataset.id));
    size_t width = H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0 ? H5Tget_size(type) : 0;
    H5Tclose(type);
    if (width == 0)
        hdf5_refuse(dataset, NULL, "has the wrong type: it should hold strings of a fixed length");
    return width;
}

// Reads the chunk itself, as the library would fill a missing one with zeros.
static char *read_table(Hdf5Node dataset, hsize_t count, size_t width)
{
    hsize_t chunk_shape = 0, offset = 0;
    require_filters(dataset, 1, &(H5Z_filter_t){H5Z_FILTER_FLETCHER32}, 1, &chunk_shape);
    size_t size = count * width + CHECKSUM_SIZE;
    if (chunk_shape != count || chunk_stored_size(dataset, &offset, size) != size)
        hdf5_refuse(dataset, NULL, "has chunks of the wrong shape");
    unsigned char *table = reallocate(NULL, size, 1);
    uint32_t skipped_filters = 0;
    hdf5_check(dataset, NULL, H5Dread_chunk(dataset.id, H5P_DEFAULT, &offset, &skipped_filters, table));
    if (!checksum_holds(table, size))
        hdf5_refuse(dataset, NULL, "damaged: it fails its checksum");
    return (char *)table;
}

char **texts_read(Hdf5Node parent, const char *name, int *count)
{
    Hdf5Node dataset = hdf5_open_dataset(parent, name);
    hsize_t shape = 0;
    hdf5_get_shape(dataset, 1, &shape);
    size_t width = text_width(dataset);
    if (shape > MAX_TEXTS || shape > MAX_TABLE_BYTES / width)
        hdf5_refuse(dataset, NULL, "is too large");
    char *table = shape > 0 ? read_table(dataset, shape, width) : NULL;
    char **texts = (char **)allocate(shape, sizeof *texts);
    for (size_t i = 0; i < shape; i++)
        texts[i] = text_format("%.*s", (int)width, table + i * width);
    free(table);
    hdf5_release(dataset);
    *count = (int)shape;
    return texts;
}

char *texts_read_one(Hdf5Node parent, const char *name)
{
    int count = 0;
    char **texts = texts_read(parent, name, &count);
    if (count != 1)
        hdf5_refuse(parent, name, "has the wrong shape: [%d] in place of [1]", count);
    char *text = texts[0];
    free((void *)texts);
    return text;
}

void texts_free(char **texts, int count)
{
    for (int i = 0; i < count; i++)
        free(texts[i]);
    free((void *)texts);
}
