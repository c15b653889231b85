// Strings that the caller frees.
#pragma once

char *text_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
char *text_copy(const char *text) __attribute__((returns_nonnull));
