// Runs one input of a fuzzer. fail() is meant to end the program, so a trial cleans up after it.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef void Trial(const uint8_t *bytes, size_t size);

// Returns false if the trial ended in fail(), and then frees all that our code held and closes its files.
// Aborts if the message lacks `name`, or if a trial that did not fail has leaked.
bool run_trial(Trial *trial, const uint8_t *bytes, size_t size, const char *name);

// From here to the end of the trial, a failure is that of a run: it may have status 3, and name no file.
void trial_begins_to_run(void);

// What libFuzzer calls.
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
