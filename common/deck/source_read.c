// From the lines of a deck, and from its overrides, to a Source.
#include <ini.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/encoding.h"
#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/deck/deck.h"
#include "common/deck/source.h"

static char *strip_comment(char *text)
{
    text[strcspn(text, "#;")] = '\0';
    return trim(text);
}

// inih is fed one line at a time, with no indent or comment: it would take an indent as a continuation.
typedef struct {
    Source *source;
    char *rest;       // the lines still to come
    const char *text; // the current line
    int line;
    char *where;
    bool at_heading;
} Lines;

enum { MAX_HEADING_LENGTH = 48 }; // inih silently cuts a longer one

static char *next_line(char *buffer, int capacity, void *context)
{
    Lines *lines = context;
    // inih reports keys only, so a heading is followed by a dummy key that makes even an empty section known.
    lines->at_heading = !lines->at_heading && lines->text[0] == '[';
    if (lines->at_heading)
        return memcpy(buffer, "_=", sizeof "_=");
    do {
        if (!lines->rest)
            return NULL;
        lines->text = strip_comment(strsep(&lines->rest, "\n"));
        lines->line++;
    } while (!lines->text[0]);
    free(lines->where);
    lines->where = text_format("%s:%d", lines->source->file, lines->line);

    const char *text = lines->text;
    size_t length = strlen(text);
    if (text[0] == '[' && strchr(text, ']') != text + length - 1)
        fail(STATUS_BAD_INPUT, "%s: a heading is [section] on a line of its own, not \"%s\"", lines->where,
             excerpt(text));
    if (text[0] == '[' && length > MAX_HEADING_LENGTH)
        fail(STATUS_BAD_INPUT, "%s: %s is too long; the limit for a name is %d letters", lines->where,
             excerpt(text), MAX_NAME_LENGTH);
    if (length + 2 >= (size_t)capacity)
        fail(STATUS_BAD_INPUT, "%s: %s is longer than the limit of %d bytes", lines->where,
             excerpt(text_format("%.*s", (int)strcspn(text, " ="), text)), MAX_VALUE_LENGTH);
    return memcpy(buffer, text, length + 1);
}

static int take_line(void *context, const char *heading, const char *name, const char *value)
{
    Lines *lines = context;
    if (!lines->at_heading && !*heading)
        fail(STATUS_BAD_INPUT, "%s: the key %s comes before any [section]", lines->where, excerpt(name));
    Section *section = source_open_section(lines->source, lines->where, heading);
    if (!lines->at_heading)
        section_set(section, lines->where, name, value, -1)->line = lines->line;
    else if (section->line)
        fail(STATUS_BAD_INPUT, "%s: [%s] is repeated; it first appears on line %d", lines->where,
             section->title, section->line);
    else
        section->line = lines->line;
    return true;
}

static void read_lines(Source *source, const char *text)
{
    char *plain = encoding_plain_spaces(text);
    Lines lines = {.source = source, .rest = plain, .text = ""};
    ini_max_line = 4 * MAX_VALUE_LENGTH;
    ini_stop_on_first_error = true;
    if (ini_parse_stream(next_line, &lines, take_line, &lines) != 0)
        fail(STATUS_BAD_INPUT, "%s: expected \"key = value\" or \"[section]\", not \"%s\"", lines.where,
             excerpt(lines.text));
    free(lines.where);
    free(plain);
}

static void apply_override(Source *source, const char *override, int index)
{
    char *plain = encoding_plain_spaces(override), *value = plain;
    char *heading = strsep(&value, "="), *dot = strrchr(heading, '.');
    char *where = source_override_place(source, index);
    if (!value || !dot || strchr(override, '\n'))
        fail(STATUS_BAD_INPUT, "%s \"%s\": write SECTION.KEY=VALUE on one line, as in laser.a0=3", where,
             excerpt(override));
    *dot = '\0';
    section_set(source_open_section(source, where, heading), where, trim(dot + 1), strip_comment(value),
                index);
    free(where);
    free(plain);
}

// A misspelt constant in an override would otherwise change nothing, and a scan would repeat one run.
static void check_new_constants(const Source *source, const char *text, char *const *overrides, int count)
{
    const Section *constants = source_section(source, "const");
    char *known = NULL;
    for (int e = 0; e < constants->entry_count; e++) {
        const Entry *entry = &constants->entries[e];
        bool used = entry->line > 0 || mentions_name(text, entry->name);
        for (int i = 0; i < count && !used; i++)
            used = mentions_name(overrides[i] + strcspn(overrides[i], "="), entry->name);
        if (!used)
            fail(STATUS_BAD_INPUT, "%s is not in the deck, and nothing uses it%s%s", entry->place,
                 known ? "; the nearest known is " : "", known ? nearest_word(known, entry->name) : "");
        add_word(&known, entry->name);
    }
    free(known);
}

void source_read(Source *source, const char *text, char *const *overrides, int override_count)
{
    read_lines(source, text);
    for (int i = 0; i < override_count; i++)
        apply_override(source, overrides[i], i);
    check_new_constants(source, text, overrides, override_count);
}
