// Reads a laser's envelope as LASY writes it, in r and t or in x, y and t; or a file of own_pulse.h.
// Bad input fails with STATUS_BAD_INPUT, naming the file and what is missing.
#pragma once

#include "common/input/laser_plane.h"

// The caller frees its values.
LaserPlane lasy_read(const char *path);

// Its figures, and a hash of its field. The caller frees it.
char *lasy_digest(const char *path);
