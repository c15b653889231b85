// Times on the wall clock. Their units are kept out of expressions, where `min` is a function.
#pragma once

#include <stdbool.h>

// Reads numbers with the units ms, s, min, h and d, as in "90min", "1.5 hours" or "1h 30min".
bool duration_parse(const char *text, double *seconds);

// Reads Slurm's forms: M:S, H:M:S, D-H, D-H:M and D-H:M:S.
bool duration_parse_clock(const char *text, double *seconds);
