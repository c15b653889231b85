// A table of points, as people type it and spreadsheets save it. Unlike a table of numbers, it keeps its
// cells as they are typed.
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/base/pattern.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/cli/points.h"
#include "common/deck/keys.h"

#define NOTE_HEADINGS                                                                                        \
    "note notes comment comments remark remarks description descriptions label labels name names run runs "  \
    "case cases point points id no no. #"

enum { MAX_TABLE_BYTES = 1 << 20, MAX_LINE_BYTES = 1 << 16 };

typedef struct {
    char *where; // "points.csv:3"
    char separator;
    Words headings;
    int last_key; // its column, or -1 above the header
    bool announced[MAX_LINE_BYTES + 1];
    Points points;
} Reader;

static const char *word_at(Words words, int index)
{
    return index >= 0 && index < words.count ? words.items[index] : "";
}

static bool holds_values(const Reader *reader, int column)
{
    return matches(word_at(reader->headings, column), "^" KEY_PATTERN "$");
}

static bool holds_notes(const Reader *reader, int column)
{
    return *word_at(reader->headings, column) && !holds_values(reader, column);
}

// Cuts a line up in place, as spreadsheets quote it. A comma inside parentheses needs no quotes. After the
// last key a # may begin a note, unless it is a spreadsheet's #DIV/0! or #N/A.
static Words split_row(const Reader *reader, char *line)
{
    Words cells = {0};
    char *cell = line, *end = line;
    bool quoted = false;
    int depth = 0;
    for (const char *c = line; *c; c++) {
        if (*c == '"' && quoted && c[1] == '"') {
            *end++ = *c++;
        } else if (*c == '"' && (quoted || cell + strspn(cell, " ") >= end)) {
            quoted = !quoted;
        } else if (*c == '#' && !quoted && reader->last_key >= 0 && cells.count >= reader->last_key &&
                   (c[1] == ' ' || !c[1] || (end > cell && end[-1] == ' ' && !matches(c, "^#[A-Z][A-Z/]")))) {
            break;
        } else if (*c == reader->separator && !quoted && (depth <= 0 || *c != ',')) {
            *end++ = '\0';
            append_word(&cells, trim(cell));
            cell = end;
        } else {
            if (!quoted && strchr("()", *c) && !holds_notes(reader, cells.count))
                depth += *c == '(' ? 1 : -1;
            *end++ = *c;
        }
    }
    if (quoted)
        fail(STATUS_BAD_INPUT, "%s: a quote is not closed; a cell cannot hold a line break", reader->where);
    *end = '\0';
    append_word(&cells, trim(cell));
    return cells;
}

// Whether one of the line's cells is a key; with `known`, one in a section that decks have.
static bool names_key(const char *line, bool known)
{
    bool found = false;
    for (const char *cell = line; cell && !found; cell = strpbrk(cell, ",;\t"), cell += cell != NULL) {
        const char *key = cell + strspn(cell, " \"");
        size_t length = strcspn(key, ".");
        if (!matches(key, "^" KEY_PATTERN "[ \"]*([#,;\t]|$)"))
            continue;
        for (int kind = 0; kind < SECTION_KIND_COUNT; kind++)
            found |= !known || (strlen(SECTIONS[kind].name) == length &&
                                strncasecmp(SECTIONS[kind].name, key, length) == 0);
    }
    return found;
}

static void read_header(Reader *reader, char *line)
{
    char *note = pattern_find(line, "[ \t,;]#", NULL);
    if (note && !names_key(note + 2, true))
        *note = '\0';
    reader->separator = (char)(strchr(line, '\t') ? '\t' : strchr(line, ';') ? ';' : ',');
    reader->last_key = -1;
    reader->headings.count = reader->points.keys.count = 0;
    free((void *)reader->headings.items);
    reader->headings = split_row(reader, line);
    for (int c = 0; c < reader->headings.count; c++)
        if (holds_values(reader, c))
            append_word(&reader->points.keys, reader->headings.items[reader->last_key = c]);
}

// A misspelt key must not pass for the heading of notes, nor the decimals of 2,5 for a note.
static void check_note(Reader *reader, Words cells, int c)
{
    const char *where = reader->where, *heading = word_at(reader->headings, c), *cell = cells.items[c];
    bool numeric =
        matches(cell, "^[-+]?[.]?[0-9][-+.,0-9eEdD]* *[^ ]*$") && !matches(cell, "^[0-9]+(st|nd|rd|th)");
    bool of_notes = word_index(NOTE_HEADINGS, heading) >= 0;
    if (!*heading && (numeric || c < reader->last_key))
        fail(STATUS_BAD_INPUT, "%s: column %d has a value but no key; write decimals with a point", where,
             c + 1);
    if (of_notes && numeric && reader->separator == ',' && holds_values(reader, c - 1) &&
        matches(cells.items[c - 1], "^[-+]?[0-9]+$"))
        fail(STATUS_BAD_INPUT,
             "%s: %s,%s may be one number; write decimals with a point, and begin a note with a word", where,
             cells.items[c - 1], excerpt(cell));
    if (!*heading || of_notes)
        return;
    if (numeric)
        fail(STATUS_BAD_INPUT,
             "%s: the column %s holds a number, so name it by a key such as laser.a0, or call it note", where,
             excerpt(heading));
    if (!reader->announced[c])
        warning("%s: %s is not a key, so its column is taken as notes", where, heading);
    reader->announced[c] = true;
}

static void read_row(Reader *reader, char *line)
{
    Words cells = split_row(reader, line);
    bool empty = true;
    for (int c = 0; c < cells.count; c++) {
        empty = empty && !*cells.items[c];
        if (*cells.items[c] && !holds_values(reader, c))
            check_note(reader, cells, c);
    }
    if (!empty && ++reader->points.count > MAX_POINTS)
        fail(STATUS_BAD_INPUT, "%s: the table is past the limit of %d points", reader->where, MAX_POINTS);
    for (int c = 0; c <= reader->last_key && !empty; c++) {
        if (!holds_values(reader, c))
            continue;
        char *key = reader->headings.items[c], *value = (char *)word_at(cells, c);
        check_point_value(reader->where, key, value);
        if (matches(value, "^[-+]?[0-9.]+,[0-9]"))
            fail(STATUS_BAD_INPUT, "%s: %s=%s: write decimals with a point, and no mark between thousands",
                 reader->where, key, excerpt(value));
        append_word(&reader->points.values, value);
    }
    free((void *)cells.items);
}

Points points_from_table(const char *path, char *text)
{
    if (strlen(text) > MAX_TABLE_BYTES)
        fail(STATUS_BAD_INPUT, "POINTS: %s is past the limit of 1 MiB", path);
    Reader reader = {.last_key = -1};
    char *title = NULL;
    int title_number = 0;
    for (int number = 1; text; number++, free(reader.where)) {
        char *line = strsep(&text, "\n");
        reader.where = text_format("%s:%d", path, number);
        if (strlen(line) > MAX_LINE_BYTES)
            fail(STATUS_BAD_INPUT, "%s: the line is past the limit of %d bytes", reader.where,
                 MAX_LINE_BYTES);
        pattern_replace(pattern_replace(line, UNBREAKABLE_SPACES "|\uFEFF", ' '), "\u2212", '-');
        bool has_header = reader.last_key >= 0;
        // Below the header a comment needs a space after its #, which a spreadsheet's #DIV/0! lacks.
        if (matches(line, "^[ \t,;\"\032]*$|^ *\"?#( |$)") ||
            (!has_header && matches(line, "^ *\"?(#|sep=)")))
            continue;
        // A title may mention a key, and then gives way to the header under it.
        if (reader.points.count == 0 && names_key(line, has_header)) {
            read_header(&reader, line);
        } else if (has_header) {
            read_row(&reader, line);
        } else if (!title) {
            title = line;
            title_number = number;
        }
    }
    if (reader.last_key < 0 && title)
        fail(
            STATUS_BAD_INPUT,
            "%s:%d: a row must name keys such as laser.a0, between commas, semicolons or tabs, but the first "
            "has: %s",
            path, title_number, excerpt(pattern_replace(title, "[[:cntrl:]]", '?')));
    if (reader.points.count == 0)
        fail(STATUS_BAD_INPUT, "%s: the table has no points: it needs a row of keys, and then rows of values",
             path);
    free((void *)reader.headings.items);
    return reader.points;
}
