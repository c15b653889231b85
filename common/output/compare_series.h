// Compares two series of states that step.mk wrote.
#pragma once

#include "common/diagnostics/verdict.h"

// Goes through the states that both folders have, up to the first that differ, and prints where that is.
// Returns whether there are such states. Of `rules`, only the tolerance counts.
bool series_differ(const char *a, const char *b, Verdict rules);
