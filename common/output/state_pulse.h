// The pulse of a state file, for a deck's laser.file.
#pragma once

#include "common/input/pulse_image.h"

// A state with no single forward pulse fails with STATUS_BAD_INPUT. The caller frees the values.
PulseImage read_state_image(const char *path);
