// Lists of strings, as datasets with a checksum: a long attribute would have none. They are not compressed,
// so that any HDF5 tool shows them.
#pragma once

#include "common/base/hdf5_file.h"

void texts_write(Hdf5Node parent, const char *name, char *const *texts, int count);

// The caller frees the list and each string.
char **texts_read(Hdf5Node parent, const char *name, int *count);

// A list that must hold one string.
char *texts_read_one(Hdf5Node parent, const char *name);

void texts_free(char **texts, int count);
