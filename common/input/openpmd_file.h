// openPMD files of other codes, whose attributes come in many types and shapes. Whatever is missing or
// unusable fails with STATUS_BAD_INPUT, naming the file and the object.
#pragma once

#include <complex.h>

#include "common/base/hdf5_read.h"

typedef struct {
    Hdf5Node root;    // close it with hdf5_close()
    Hdf5Node records; // the group of the meshes or of the species
} OpenpmdFile;

// `path_attribute` is meshesPath or particlesPath. A negative iteration is the last.
OpenpmdFile openpmd_open(const char *path, int64_t iteration, const char *path_attribute);

// The names in a group, with spaces between them, or NULL. The caller frees them.
char *child_names(Hdf5Node group);

bool is_dataset(Hdf5Node node);

// Exactly `count` finite numbers, of any real type.
void attribute_numbers(Hdf5Node node, const char *name, int count, double *values);
double attribute_number_or(Hdf5Node node, const char *name, double fallback);

// The strings of an attribute, with spaces between them. The caller frees them.
char *attribute_words(Hdf5Node node, const char *name);

// The type with which to read `stored`, if that is complex, as pairs of doubles; else negative.
// It closes `stored`, and the caller closes the result.
hid_t complex_reading_type(hid_t stored);

// A laser's, of unit length.
void attribute_polarization(Hdf5Node dataset, double complex p[2]);

// Reads a block of a dataset into packed values of `type`.
void read_block(Hdf5Node dataset, hid_t type, const hsize_t *start, const hsize_t *count, void *values);
