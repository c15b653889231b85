// scalars.tsv: a row of scalars for some of the steps.
#pragma once

#include "common/diagnostics/scalars.h"

extern const RecorderKind SCALAR_RECORDER;

// Adds a row, unless the table has that step already. Every rank calls it, and the root has the scalars.
void write_scalars(Recorder *recorder, int64_t step, const Scalar *scalars, int count);
