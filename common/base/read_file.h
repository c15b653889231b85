// Whole small files.
#pragma once

#include <stdint.h>

// The bytes of a file, or of standard input for "-", followed by a NUL that size does not count. Fails with
// STATUS_BAD_INPUT if the file cannot be read or has more than limit bytes. The caller frees the result.
char *read_file(const char *path, int64_t limit, int64_t *size) __attribute__((returns_nonnull));
