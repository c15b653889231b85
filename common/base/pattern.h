// POSIX extended regular expressions, on bytes. A pattern must be a literal, as it is compiled only once.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// The first match, or NULL. Its length goes to `length`, unless that is NULL.
char *pattern_find(const char *text, const char *pattern, size_t *length);

static inline bool matches(const char *text, const char *pattern)
{
    return pattern_find(text, pattern, NULL) != NULL;
}

// Puts one character in the place of each match, which must not be empty. Returns the text.
char *pattern_replace(char *text, const char *pattern, char with);
