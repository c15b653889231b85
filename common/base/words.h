// Names and lists of words, whatever their letter case.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// The length of the run of ASCII letters, digits and underscores that begins the text.
size_t name_length(const char *text);

// Whether the text holds the name, and not just as a part of a longer one.
bool mentions_name(const char *text, const char *name);

// The position of a word in a list separated by spaces, or -1. The list may be NULL.
int word_index(const char *list, const char *word);

// Adds a word to a list on the heap, which may start as NULL.
void add_word(char **list, const char *word);

// The word of the list that the fewest edits turn into this one. The caller frees it.
char *nearest_word(const char *list, const char *word);

// The start of a long text, cut between characters, to quote in a message. The caller frees it.
char *excerpt(const char *text);

// Cuts the spaces from both ends, in place.
char *trim(char *text);
