// Groups, datasets and attributes of a file that may be damaged. Whatever is missing, or has another type or
// shape than asked for, fails with STATUS_BAD_INPUT.
#pragma once

#include "common/base/hdf5_file.h"

// `path` may have several parts. Links to other places are refused.
Hdf5Node hdf5_open_object(Hdf5Node parent, const char *path);
Hdf5Node hdf5_open_group(Hdf5Node parent, const char *path);
Hdf5Node hdf5_open_dataset(Hdf5Node parent, const char *path);

// Whether there is such an object. The groups on the way to it must exist.
bool hdf5_has(Hdf5Node parent, const char *path);

// Fills `shape`, and refuses another rank.
void hdf5_get_shape(Hdf5Node dataset, int rank, hsize_t *shape);
void hdf5_require_shape(Hdf5Node dataset, int rank, const hsize_t *shape);
void hdf5_require_type(Hdf5Node dataset, hid_t type);

bool hdf5_has_attribute(Hdf5Node node, const char *name);

// The caller closes it.
hid_t hdf5_open_attribute(Hdf5Node node, const char *name);
int64_t hdf5_attribute_count(Hdf5Node node, hid_t attribute);

// Scalar attributes. The limits are included.
int64_t hdf5_get_integer(Hdf5Node node, const char *name, int64_t lowest, int64_t highest);
double hdf5_get_double(Hdf5Node node, const char *name, double lowest, double highest);

// Cuts a fixed-length string to fit in `size` bytes with its NUL.
void hdf5_get_text(Hdf5Node node, const char *name, char *text, size_t size);
