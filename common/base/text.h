// Strings that the caller frees.
#pragma once

char *text_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
char *text_copy(const char *text) __attribute__((returns_nonnull));

// Replaces the text by a longer one.
#define text_append(text, format, ...) text_replace(text, text_format("%s" format, *(text), __VA_ARGS__))
void text_replace(char **text, char *with);
