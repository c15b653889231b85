// Groups, datasets and attributes of a file from hdf5_create(). Strings have a fixed length.
#pragma once

#include "common/base/hdf5_file.h"
#include "kernels/base/real.h"

// The HDF5 type of `real`.
#define HDF5_REAL (sizeof(real) == sizeof(double) ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT)

// The group that holds the new one must exist.
Hdf5Node hdf5_create_group(Hdf5Node parent, const char *name);

// Creates those groups on the way to "a/b/name" that are missing.
void hdf5_create_groups_above(Hdf5Node parent, const char *path);

// `creation` is a dataset creation list, or H5P_DEFAULT for contiguous data.
Hdf5Node hdf5_create_dataset(Hdf5Node parent, const char *name, hid_t type, int rank, const hsize_t *shape,
                             hid_t creation);

// Writes a block of a dataset from packed values of `type`; all of it if `start` and `count` are NULL.
void hdf5_write(Hdf5Node dataset, hid_t type, const hsize_t *start, const hsize_t *count, const void *values);

// A scalar attribute, and a one-dimensional one, of a native type such as H5T_NATIVE_UINT32.
void hdf5_set_scalar(Hdf5Node node, const char *name, hid_t type, const void *value);
void hdf5_set_array(Hdf5Node node, const char *name, hid_t type, int count, const void *values);

void hdf5_set_double(Hdf5Node node, const char *name, double value);
void hdf5_set_integer(Hdf5Node node, const char *name, int64_t value);
void hdf5_set_text(Hdf5Node node, const char *name, const char *text);
void hdf5_set_texts(Hdf5Node node, const char *name, int count, const char *const *texts);

// Strings padded to one width, and their type. The node and the name are for messages.
typedef struct {
    hid_t type;
    char *bytes;
} Hdf5TextTable;

Hdf5TextTable hdf5_text_table(Hdf5Node node, const char *name, int count, const char *const *texts);
void hdf5_text_table_free(Hdf5TextTable *table);
