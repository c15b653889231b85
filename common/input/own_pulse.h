// The pulse in one of our own dumps or states. Bad input fails with STATUS_BAD_INPUT.
#pragma once

#include <stdbool.h>

#include "common/input/pulse_image.h"

// False for any other file. The caller frees the plane's values.
bool own_pulse_read(const char *path, LaserPlane *plane, uint64_t *hash);

// A state is read by code above this folder, which gives its routine before any deck is parsed.
typedef PulseImage StateImageReader(const char *path);
void set_state_image_reader(StateImageReader *reader);
