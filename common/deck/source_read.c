// From the lines of a deck, and from its overrides, to a Source.
#include <stdlib.h>
#include <string.h>

#include "common/base/encoding.h"
#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/deck/source.h"

static char *strip_comment(char *text)
{
    text[strcspn(text, "#;")] = '\0';
    return trim(text);
}

// Both leave room for spaces around the longest name or value.
enum { MAX_HEADING_LENGTH = 48, MAX_LINE_LENGTH = 4 * MAX_VALUE_LENGTH - 3 };

static Section *read_heading(Source *source, const char *where, char *text, int line)
{
    size_t length = strlen(text);
    if (strchr(text, ']') != text + length - 1)
        fail(STATUS_BAD_INPUT, "%s: a heading is [section] on a line of its own, not \"%s\"", where,
             excerpt(text));
    if (length > MAX_HEADING_LENGTH)
        fail(STATUS_BAD_INPUT, "%s: %s is too long; the limit for a name is %d letters", where, excerpt(text),
             MAX_NAME_LENGTH);
    text[length - 1] = '\0';
    Section *section = source_open_section(source, where, text + 1);
    if (section->line)
        fail(STATUS_BAD_INPUT, "%s: [%s] is repeated; it first appears on line %d", where, section->title,
             section->line);
    section->line = line;
    return section;
}

// "key = value" or "key: value".
static void read_entry(Section *section, const char *where, char *text, int line)
{
    if (strlen(text) > MAX_LINE_LENGTH)
        fail(STATUS_BAD_INPUT, "%s: %s is longer than the limit of %d bytes", where,
             excerpt(strsep(&text, " =")), MAX_VALUE_LENGTH);
    char *value = text, *name = trim(strsep(&value, "=:"));
    if (!value)
        fail(STATUS_BAD_INPUT, "%s: expected \"key = value\" or \"[section]\", not \"%s\"", where,
             excerpt(text));
    if (!section)
        fail(STATUS_BAD_INPUT, "%s: the key %s comes before any [section]", where, excerpt(name));
    section_set(section, where, name, trim(value), -1)->line = line;
}

static void read_lines(Source *source, const char *deck_text)
{
    char *plain = encoding_plain_spaces(deck_text), *rest = plain;
    Section *section = NULL;
    for (int line = 1; rest; line++) {
        char *text = strip_comment(strsep(&rest, "\n")), *where = text_format("%s:%d", source->file, line);
        if (text[0] == '[')
            section = read_heading(source, where, text, line);
        else if (text[0])
            read_entry(section, where, text, line);
        free(where);
    }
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
