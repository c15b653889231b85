// Each rank reads the input for itself. These fail with STATUS_BAD_INPUT if the ranks do not find the same.
#pragma once

#include <stdint.h>

// Before reading: it must be no pipe, and of one size everywhere, or missing everywhere.
void require_shared_file(const char *path);

// After reading.
void require_same_contents(const char *name, uint64_t hash);
