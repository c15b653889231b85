#include "common/base/hdf5_write.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

Hdf5Node hdf5_create_group(Hdf5Node parent, const char *name)
{
    hid_t creation = hdf5_check(parent, name, H5Pcreate(H5P_GROUP_CREATE));
    hdf5_check(parent, name, H5Pset_obj_track_times(creation, false));
    hid_t group = hdf5_check(parent, name, H5Gcreate2(parent.id, name, H5P_DEFAULT, creation, H5P_DEFAULT));
    H5Pclose(creation);
    return (Hdf5Node){group, parent.file};
}

void hdf5_create_groups_above(Hdf5Node parent, const char *path)
{
    char *part = text_copy(path);
    for (char *slash = strchr(part, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (!hdf5_check(parent, part, H5Lexists(parent.id, part, H5P_DEFAULT)))
            hdf5_release(hdf5_create_group(parent, part));
        *slash = '/';
    }
    free(part);
}

Hdf5Node hdf5_create_dataset(Hdf5Node parent, const char *name, hid_t type, int rank, const hsize_t *shape,
                             hid_t creation)
{
    hid_t timeless =
        hdf5_check(parent, name, creation == H5P_DEFAULT ? H5Pcreate(H5P_DATASET_CREATE) : H5Pcopy(creation));
    hdf5_check(parent, name, H5Pset_obj_track_times(timeless, false));
    hid_t space = hdf5_check(parent, name, H5Screate_simple(rank, shape, NULL));
    hid_t dataset = hdf5_check(parent, name,
                               H5Dcreate2(parent.id, name, type, space, H5P_DEFAULT, timeless, H5P_DEFAULT));
    H5Sclose(space);
    H5Pclose(timeless);
    return (Hdf5Node){dataset, parent.file};
}

void hdf5_write(Hdf5Node dataset, hid_t type, const hsize_t *start, const hsize_t *count, const void *values)
{
    hid_t block = hdf5_check(dataset, NULL, H5Dget_space(dataset.id));
    hid_t packed = H5S_ALL;
    if (count) {
        hdf5_check(dataset, NULL, H5Sselect_hyperslab(block, H5S_SELECT_SET, start, NULL, count, NULL));
        packed = hdf5_check(dataset, NULL, H5Screate_simple(H5Sget_simple_extent_ndims(block), count, NULL));
    }
    if (H5Sget_select_npoints(block) > 0 && comm_is_root())
        hdf5_check(dataset, NULL, H5Dwrite(dataset.id, type, packed, block, H5P_DEFAULT, values));
    if (count)
        H5Sclose(packed);
    H5Sclose(block);
}

// Closes the space.
static void set_attribute(Hdf5Node node, const char *name, hid_t type, hid_t space, const void *values)
{
    hdf5_check(node, name, space);
    hid_t attribute =
        hdf5_check(node, name, H5Acreate2(node.id, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    hdf5_check(node, name, H5Awrite(attribute, type, values));
    hdf5_check(node, name, H5Aclose(attribute));
    H5Sclose(space);
}

void hdf5_set_scalar(Hdf5Node node, const char *name, hid_t type, const void *value)
{
    set_attribute(node, name, type, H5Screate(H5S_SCALAR), value);
}

void hdf5_set_array(Hdf5Node node, const char *name, hid_t type, int count, const void *values)
{
    set_attribute(node, name, type, H5Screate_simple(1, &(hsize_t){(hsize_t)count}, NULL), values);
}

void hdf5_set_double(Hdf5Node node, const char *name, double value)
{
    hdf5_set_scalar(node, name, H5T_NATIVE_DOUBLE, &value);
}

void hdf5_set_integer(Hdf5Node node, const char *name, int64_t value)
{
    hdf5_set_scalar(node, name, H5T_NATIVE_INT64, &value);
}

Hdf5TextTable hdf5_text_table(Hdf5Node node, const char *name, int count, const char *const *texts)
{
    size_t width = 1;
    for (int i = 0; i < count; i++)
        if (strlen(texts[i]) > width)
            width = strlen(texts[i]);
    Hdf5TextTable table = {hdf5_check(node, name, H5Tcopy(H5T_C_S1)), allocate((size_t)count, width)};
    hdf5_check(node, name, H5Tset_size(table.type, width));
    hdf5_check(node, name, H5Tset_strpad(table.type, H5T_STR_NULLPAD));
    for (int i = 0; i < count; i++)
        memcpy(table.bytes + (size_t)i * width, texts[i], strlen(texts[i]));
    return table;
}

void hdf5_text_table_free(Hdf5TextTable *table)
{
    H5Tclose(table->type);
    free(table->bytes);
}

void hdf5_set_text(Hdf5Node node, const char *name, const char *text)
{
    Hdf5TextTable table = hdf5_text_table(node, name, 1, &text);
    hdf5_set_scalar(node, name, table.type, table.bytes);
    hdf5_text_table_free(&table);
}

void hdf5_set_texts(Hdf5Node node, const char *name, int count, const char *const *texts)
{
    Hdf5TextTable table = hdf5_text_table(node, name, count, texts);
    hdf5_set_array(node, name, table.type, count, table.bytes);
    hdf5_text_table_free(&table);
}
