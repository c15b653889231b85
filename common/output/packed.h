// Datasets of numbers in shuffled, compressed and checksummed chunks, which all threads work on. The root
// writes them, and each rank reads those that it needs.
#pragma once

#include "common/base/hdf5_file.h"
#include "common/output/spans.h"

// Returns the dataset, for its attributes. Frees the spans.
Hdf5Node packed_write(Hdf5Node parent, const char *name, hid_t type, int rank, const hsize_t *shape,
                      Spans spans);

// Refuses a dataset of another type or shape, or with a chunk missing. It allocates nothing.
void packed_check(Hdf5Node parent, const char *name, hid_t type, int rank, const hsize_t *shape);

// Checks the dataset, fills the spans and frees them. Floats for spans of `real` must be finite, and
// are converted.
void packed_read(Hdf5Node parent, const char *name, hid_t type, int rank, const hsize_t *shape, Spans spans);
