// What the writer and the reader of the state file agree on.
#pragma once

#include "common/base/hdf5_file.h"
#include "common/state/state.h"

#define FORMAT_NAME "fdetd state"

// The newest that is read. A file has the lowest version whose readers would not misread it.
enum { FORMAT_VERSION = 2 };

// A species is a group under /species.
void species_write(Hdf5Node all_species, const State *state, int species);
void species_read(Hdf5Node all_species, State *state, int species, hid_t float_type);

void pieces_write(Hdf5Node root, const Pieces *pieces);
void pieces_read(Hdf5Node root, Pieces *pieces);

void watch_write(Hdf5Node root, const Watch *watch);
void watch_read(Hdf5Node root, Watch *watch);

// Says how a dataset's values become SI.
void set_unit(Hdf5Node dataset, const char *unit, double unit_si);

// A dataset of positions, which is there for other readers than ours.
void write_axis(Hdf5Node parent, const char *name, int count, double *positions);
