// A recorder's table, or its folder of files, in a run's folder.
#pragma once

#include "common/step/simulation.h"

// Ends with NULL.
extern const RecorderKind *const RECORDER_KINDS[];

// Whether the folder has files that only a run would have left.
bool holds_recordings(const char *folder);

// Every rank calls these.
void recorder_place(Recorder *recorder, const char *folder);
bool recorder_has_file(const Recorder *recorder, int64_t step);
void recorder_close(Recorder *recorder);

// The root calls these, in this order. The first changes nothing, and only the last makes a file.
void recorder_check(const Recorder *recorder, bool same_run);
void recorder_remove_temporaries(const Recorder *recorder, const char *folder);
void recorder_truncate(Recorder *recorder, int64_t last_kept); // NO_STEP keeps nothing
void recorder_open(Recorder *recorder);
