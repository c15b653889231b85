// Output in openPMD 1.1 with the ED-PIC extension.
#pragma once

#include "common/step/simulation.h"

// Writes folder/data%08d.h5 by rename, with what `output` asks for. Makes the folder if need be.
void openpmd_write(Simulation *sim, const OutputSettings *output, const char *folder);

// The file that openpmd_write() makes. The caller frees it.
char *openpmd_path(const State *state, const char *folder);

extern const RecorderKind DUMP_RECORDER;
