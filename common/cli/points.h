// The points of a scan: the rows of a table, times lists of values. docs/workflows.md has the rules.
#pragma once

#include "common/cli/options.h"

#define KEY_PATTERN "[A-Za-z][A-Za-z0-9_]*(\\.[A-Za-z0-9_]+)+"
#define UNBREAKABLE_SPACES "\u00A0|\u202F"

enum { MAX_POINTS = 1000 };

// The words point into the text that they were read from.
typedef struct {
    Words keys, values; // the values of one point after another
    int count;
} Points;

// Reads the text of a table: any title, a header of keys, and then a row for each point.
Points points_from_table(const char *path, char *text);

// Fails unless this could be a value in a deck.
void check_point_value(const char *where, const char *key, char *value);

// Prints a line for each point: its folder and its overrides, between tabs. `table` is a path and `lists` is
// "KEY=A,B KEY=C,D". With neither there is one point, in the folder ".". `shared` are "KEY=A KEY=B" for all.
void print_points(const char *table, const char *lists, Words shared);
