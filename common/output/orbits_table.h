// orbits.tsv: rows in SI for the particles that output.track lists, by species and then by id.
#pragma once

#include "common/step/simulation.h"

extern const RecorderKind ORBIT_RECORDER;

// On the root: the rows of a boosted run from `first_step` to its end. The `count` values are records of
// crossings, in any order.
void write_crossings(Recorder *recorder, const Deck *deck, const double *records, size_t count,
                     int64_t first_step);
