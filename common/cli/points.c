#include "common/cli/points.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/pattern.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/deck/deck.h"
#include "common/input/text_table.h"

enum { MAX_FOLDER_NAME = 200 };

// No value of a deck holds these characters, and a deck would take ; or # for the start of a comment.
void check_point_value(const char *where, const char *key, char *value)
{
    if (!*value)
        fail(STATUS_BAD_INPUT, "%s: %s has an empty value", where, key);
    if (strlen(value) > MAX_VALUE_LENGTH)
        fail(STATUS_BAD_INPUT, "%s: %s has a value past the limit of %d bytes", where, key, MAX_VALUE_LENGTH);
    int depth = 0;
    for (const char *c = value; *c && depth >= 0; c++)
        depth += (*c == '(') - (*c == ')');
    const char *banned = strpbrk(value, "\"'$;`#@\\"), *fault = NULL;
    if (matches(value, "[[:cntrl:]]"))
        fault = "a value cannot hold a tab or another control character";
    else if (banned)
        fault = text_format("a value cannot hold %c", *banned);
    else if (!matches(value, "^([^=]|[<>=!]=)*$"))
        fault = "a stray =; a key is written SECTION.KEY, with a space before it";
    else if (depth != 0)
        fault = "the parentheses do not match";
    if (fault)
        fail(STATUS_BAD_INPUT, "%s: %s=%s: %s", where, key,
             excerpt(pattern_replace(value, "[[:cntrl:]]", '?')), fault);
}

// Cuts "KEY=VALUE KEY=VALUE" up in place, as one point. A value may hold spaces, as it ends where a key
// begins.
static Points split_settings(const char *where, char *text)
{
    Points point = {.count = 1};
    text = trim(pattern_replace(text, "[\t\r\n]|" UNBREAKABLE_SPACES, ' '));
    if (*text && !matches(text, "^" KEY_PATTERN " *="))
        fail(STATUS_BAD_INPUT, "%s: expected SECTION.KEY=VALUE, as in laser.a0=3, at: %s", where,
             excerpt(text));
    while (text && *text) {
        append_word(&point.keys, trim(strsep(&text, "=")));
        char *next = pattern_find(text, " " KEY_PATTERN " *=", NULL);
        if (next)
            *next++ = '\0';
        append_word(&point.values, trim(text));
        text = next;
    }
    return point;
}

static void points_free(Points points)
{
    free((void *)points.keys.items);
    free((void *)points.values.items);
}

// Repeats each point for each value of the list, which is cut at the commas outside parentheses.
static void multiply(Points *points, char *key, char *list)
{
    Words choices = {0}, values = {0};
    int depth = 0;
    for (char *c = list; *c; c++) {
        depth += (*c == '(') - (*c == ')');
        if (*c == ',' && depth == 0) {
            *c = '\0';
            append_word(&choices, trim(list));
            list = c + 1;
        }
    }
    append_word(&choices, trim(list));
    points->count *= choices.count;
    if (points->count > MAX_POINTS)
        fail(STATUS_BAD_INPUT, "SCAN: the scan is past the limit of %d points", MAX_POINTS);
    for (int p = 0; p < points->count; p++) {
        for (int k = 0; k < points->keys.count; k++)
            append_word(&values, points->values.items[p / choices.count * points->keys.count + k]);
        append_word(&values, choices.items[p % choices.count]);
        check_point_value("SCAN", key, values.items[values.count - 1]);
    }
    points_free((Points){choices, points->values, 0});
    points->values = values;
    append_word(&points->keys, key);
}

// KEY=VALUE between tabs. The keys are in the alphabet's order, and "2 µm" is "2um", so that a point has one
// spelling however the scan is written.
static char *plain_spelling(Words keys, char *const *values)
{
    char *text = text_copy("");
    const char *last = "";
    for (int n = 0; n < keys.count; n++) {
        int next = -1;
        for (int k = 0; k < keys.count; k++)
            if (strcmp(keys.items[k], last) > 0 && (next < 0 || strcmp(keys.items[k], keys.items[next]) < 0))
                next = k;
        last = keys.items[next];
        text_append(&text, "%s%s=%s", n > 0 ? "\t" : "", last, values[next]);
    }
    pattern_replace(pattern_replace(text, "\u00B5|\u03BC", 'u'), " +", ' ');
    for (char *at = text; (at = pattern_find(at, "[0-9] ([A-DF-Za-df-z]|eV)", NULL));)
        memmove(at + 1, at + 2, strlen(at + 1));
    return text;
}

// A checksum tells apart the names that had to lose something.
static char *folder_name(const char *spelling)
{
    char *name = pattern_replace(text_copy(spelling), "[^-A-Za-z0-9_.+^=\t]+", '_');
    if (strcmp(name, spelling) != 0 || strlen(name) > MAX_FOLDER_NAME) {
        int64_t sum = 0;
        for (const char *c = spelling; *c; c++)
            sum = (sum * 1000003 + (unsigned char)*c) % INT32_MAX;
        name[strnlen(name, MAX_FOLDER_NAME)] = '\0';
        text_append(&name, "-%08x", (unsigned)sum);
    }
    return pattern_replace(name, "\t", ',');
}

// The text of each --set, as a tab and KEY=VALUE for each of its settings.
static char *shared_overrides(Words texts)
{
    char *overrides = text_copy("");
    for (int t = 0; t < texts.count; t++) {
        Points point = split_settings("SET", texts.items[t]);
        for (int k = 0; k < point.keys.count; k++) {
            check_point_value("SET", point.keys.items[k], point.values.items[k]);
            text_append(&overrides, "\t%s=%s", point.keys.items[k], point.values.items[k]);
        }
        points_free(point);
    }
    return overrides;
}

// A point that comes twice is printed once.
static void print_rows(Points points, const char *shared)
{
    static char *spellings[MAX_POINTS], *folders[MAX_POINTS];
    for (int p = 0; p < points.count; p++) {
        char *const *values = &points.values.items[p * points.keys.count];
        spellings[p] = plain_spelling(points.keys, values);
        folders[p] = folder_name(spellings[p]);
        int first = 0;
        while (strcmp(folders[first], folders[p]) != 0)
            first++;
        if (strcmp(spellings[first], spellings[p]) != 0)
            fail(STATUS_BAD_INPUT,
                 "two points would share the folder %s; write one of their values another way", folders[p]);
        if (first < p)
            continue;
        printf("%s%s", folders[p], shared);
        for (int k = 0; k < points.keys.count; k++)
            printf("\t%s=%s", points.keys.items[k], values[k]);
        putchar('\n');
    }
}

void print_points(const char *table, const char *lists, Words shared)
{
    char *overrides = shared_overrides(shared);
    char *table_text = table ? text_table_read(table) : NULL, *list_text = text_copy(lists ? lists : "");
    Points points = table ? points_from_table(table, table_text) : (Points){.count = 1};
    Points scanned = split_settings("SCAN", list_text);
    for (int k = 0; k < scanned.keys.count; k++)
        multiply(&points, scanned.keys.items[k], scanned.values.items[k]);
    for (int k = 0; k < points.keys.count; k++) {
        for (char *c = points.keys.items[k]; *c; c++)
            *c = (char)tolower((unsigned char)*c);
        for (int before = 0; before < k; before++)
            if (strcmp(points.keys.items[before], points.keys.items[k]) == 0)
                fail(STATUS_BAD_INPUT, "%s is scanned twice", points.keys.items[k]);
    }
    if (points.keys.count > 0)
        print_rows(points, overrides);
    else if (lists)
        fail(STATUS_BAD_INPUT, "SCAN is empty");
    else
        printf(".%s\n", overrides);
    points_free(scanned);
    points_free(points);
    free(list_text);
    free(table_text);
    free(overrides);
}
